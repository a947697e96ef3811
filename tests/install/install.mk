# The install test builds a plain clone of its own, so a sanitizer would learn nothing from it.
ifdef SANITIZE
TEST_PROGRAMS := $(filter-out $(BUILD)/tests/install/%,$(TEST_PROGRAMS))
else
PACKAGES_test_install += curl:curl git:git g++:c++ gdal-bin:ogr2ogr mandoc:mandoc \
	$(if $(wildcard /etc/debian_version),$(PACKAGES_deb))
endif

$(BUILD)/tests/install/test_install.run: | $(BUILD)/tools/systemd-analyze
$(BUILD)/tools/systemd-analyze: | packages-build
	@$(UNPACK_TOOL) systemd $@
