# PostgreSQL is not built with a sanitizer's runtime, so it could not load the extension.
ifdef SANITIZE
TEST_PROGRAMS := $(filter-out $(BUILD)/tests/postgres/%,$(TEST_PROGRAMS))
.PHONY: skip-postgres
test: $(if $(ONLY),,skip-postgres)
skip-postgres:
	@echo "Skipped under SANITIZE: tests/postgres"
else
PACKAGES_test_postgres += $(if $(wildcard /etc/debian_version),$(PACKAGES_deb))
$(addsuffix .run,$(filter $(BUILD)/tests/postgres/%,$(TEST_PROGRAMS))): $(POSTGRES_STAGE)
endif

# For server.sh, and for those who look for psql.
$(BUILD)/tests/postgres/%.run: export PG_CONFIG := $(PG_CONFIG)
bench: export PG_CONFIG := $(PG_CONFIG)
bench: $(if $(filter postgres,$(or $(SECTIONS),postgres)),$(POSTGRES_STAGE))
