# The daemon builds in the description that it serves.
$(BUILD)/server/http/reply.o: openapi.yaml
