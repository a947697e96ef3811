# The install test builds a plain clone of its own, so a sanitizer would learn nothing from it.
ifdef SANITIZE
TEST_PROGRAMS := $(filter-out $(BUILD)/tests/install/%,$(TEST_PROGRAMS))
else
PACKAGES_test += git:git g++:c++ mandoc:mandoc systemd:systemd-analyze \
	$(if $(wildcard /etc/debian_version),$(PACKAGES_deb))
endif
