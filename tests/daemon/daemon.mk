# jsonschema checks replies against openapi.yaml, and promtool checks /metrics.
PACKAGES_test_daemon += curl:curl python3-jsonschema python3-yaml

$(BUILD)/tests/daemon/test_http.run: | $(BUILD)/tools/promtool
$(BUILD)/tools/promtool: | packages-build
	@$(UNPACK_TOOL) prometheus $@

$(BUILD)/tests/daemon/test_proxy.run: | $(BUILD)/tools/nginx
$(BUILD)/tools/nginx: | packages-build
	@$(UNPACK_TOOL) nginx $@
