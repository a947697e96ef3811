PACKAGES_test_cli += gdal-bin:ogrinfo
PACKAGES_test_cli += git:git
