PACKAGES_test_formats += curl:curl gdal-bin:ogrinfo sqlite3:sqlite3 strace:strace zip:zip unzip:unzip
