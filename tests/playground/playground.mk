# The browser test is slow, and runs no C that the daemon's tests do not, so sanitizers leave it out.
ifdef SANITIZE
TEST_PROGRAMS := $(filter-out $(BUILD)/tests/playground/%,$(TEST_PROGRAMS))
else
PACKAGES_test += chromium-driver:chromedriver
endif
