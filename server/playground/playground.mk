# The files that playground.c builds in.
$(BUILD)/server/playground/playground.o: docs/sample.geojson \
	$(wildcard $(addprefix server/playground/*.,html css js svg))
