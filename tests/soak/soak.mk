# `make soak` loads real daemons on loopback for about a minute. SOAK_SECONDS=600 makes it longer.

PACKAGES_soak += $(PACKAGES_test-build) $(PACKAGES_test-http)

$(BUILD)/tests/soak/soak: $(patsubst %.c,$(BUILD)/%.o,$(wildcard tests/soak/*.c)) \
		$(HTTP_CLIENT) $(BUILD)/tests/everything.a
	$(LINK_TEST)

.PHONY: soak
soak: $(BUILD)/tests/soak/soak $(BUILD)/snapround | $(BUILD)/tools/nginx
	$<
