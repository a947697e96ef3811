PACKAGES_test += gdal-bin:ogrinfo sqlite3:sqlite3 strace:strace zip:zip unzip:unzip
