PACKAGES_test_cli += gdal-bin:ogrinfo
