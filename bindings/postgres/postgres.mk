# make postgres, install-postgres, uninstall-postgres and deb-postgres; docs/postgres.md explains
# each. pg_config may not be installed until a recipe runs, so only recipes ask it.

pg_folder = $(shell $(PG_CONFIG) --$(1) 2>/dev/null)
pg_lacks = $(if $(wildcard $(call pg_folder,$(1))/$(2)),,$(2))
POSTGRES_GOALS := postgres install-postgres uninstall-postgres deb-postgres

# Installing Debian's PostgreSQL starts a cluster, and its headers alone enable the service. So the
# tests, the benchmark and the linters unpack their own, unless the system has all that they need.
UNPACKED_PG_CONFIG := $(abspath $(BUILD))/tools/pg_config
ifndef PG_CONFIG
PG_CONFIG := pg_config
ifeq ($(filter $(POSTGRES_GOALS),$(MAKECMDGOALS)),)
PG_CONFIG := $(if $(or $(call pg_lacks,includedir-server,postgres.h),$(call pg_lacks,bindir,initdb), \
	$(call pg_lacks,sharedir,extension/postgis.control)),$(UNPACKED_PG_CONFIG),pg_config)
endif
endif
PACKAGES_postgres = $(if $(call pg_lacks,includedir-server,postgres.h),postgresql-server-dev-all)

POSTGRES_FLAGS = -Icore/include -Iserver -isystem $(call pg_folder,includedir-server) \
	-fno-strict-aliasing -fwrapv
POSTGRES_MODULE := $(BUILD)/postgres/snapround.so
POSTGRES_SCRIPTS := $(wildcard bindings/postgres/*.control bindings/postgres/*.sql)
# The extension installed under a folder of its own, for the deb, the tests and the benchmark.
POSTGRES_STAGE := $(BUILD)/postgres/stage

# The stage is made each time, since its paths depend on PG_CONFIG.
.PHONY: $(POSTGRES_GOALS) packages-postgres $(POSTGRES_STAGE)
postgres: $(POSTGRES_MODULE)

packages-postgres: packages-build $(filter $(UNPACKED_PG_CONFIG),$(PG_CONFIG))
	@$(NEED_PACKAGES) $(PACKAGES_postgres)

$(UNPACKED_PG_CONFIG): | packages-build
	@$(PACKAGE_SETTINGS) tests/postgres/unpack-server.sh $@

$(BUILD)/postgres/%.o: bindings/postgres/%.c | packages-postgres
	@mkdir -p $(@D)
	$(SAY)$(COMPILE) $(POSTGRES_FLAGS) -fPIC -c $< -o $@

$(BUILD)/postgres/pool.o: server/runtime/pool.c | packages-build
	@mkdir -p $(@D)
	$(SAY)$(COMPILE) $(SERVER_FLAGS) -fPIC -fvisibility=hidden -c $< -o $@

# The library is linked in and hidden, so a server needs nothing else installed.
$(POSTGRES_MODULE): $(patsubst bindings/%.c,$(BUILD)/%.o,$(wildcard bindings/postgres/*.c)) \
		$(BUILD)/postgres/pool.o $(BUILD)/libsnapround.a
	$(SAY)$(LINK) -shared -Wl,--exclude-libs,ALL $^ $(CORE_LIBS) -o $@

install_postgres = install -D -m 755 -t '$(1)$(call pg_folder,pkglibdir)' $(POSTGRES_MODULE) && \
	install -D -m 644 -t '$(1)$(call pg_folder,sharedir)/extension' $(POSTGRES_SCRIPTS)

install-postgres: $(POSTGRES_MODULE)
	$(call install_postgres,$(DESTDIR))

uninstall-postgres:
	$(RM) '$(DESTDIR)$(call pg_folder,pkglibdir)/snapround.so' $(foreach name, \
		$(notdir $(POSTGRES_SCRIPTS)),'$(DESTDIR)$(call pg_folder,sharedir)/extension/$(name)')

$(POSTGRES_STAGE): $(POSTGRES_MODULE) | packages-postgres
	@$(RM) -r $@ && $(call install_postgres,$@)

deb-postgres: $(POSTGRES_STAGE) | packages-deb
	PG_CONFIG='$(PG_CONFIG)' bindings/postgres/make-deb.sh $< '$(VERSION)' '$(DEB_MAINTAINER)' $(BUILD)

$(BUILD)/bindings/postgres/%.c.tidy: TEST_FLAGS = $(POSTGRES_FLAGS)

-include $(wildcard $(BUILD)/postgres/*.d)
