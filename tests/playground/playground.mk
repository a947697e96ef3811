# The browser test is slow, and runs no C that the daemon's tests do not, so sanitizers leave it out.
ifdef SANITIZE
TEST_PROGRAMS := $(filter-out $(BUILD)/tests/playground/%,$(TEST_PROGRAMS))
else
# Without the sandbox helper, Chromium starts only for root or where user namespaces are allowed.
# For a session bus, apt would otherwise choose one that brings systemd and the system's D-Bus.
PACKAGES_test_playground += chromium-driver:chromedriver dbus-x11:chromedriver \
	$(if $(filter ID=debian,$(file </etc/os-release)),chromium-sandbox)
endif
