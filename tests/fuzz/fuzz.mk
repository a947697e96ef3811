# `make fuzz` builds each tests/fuzz/NAME.c with clang, libFuzzer and sanitizers, and runs it for
# FUZZ_SECONDS. FUZZ_TARGETS=reader picks some. What a run learns stays in $(BUILD)/fuzz/NAME.corpus
# for the next. An input that fails is saved beside that, and $(BUILD)/fuzz/tests/fuzz/NAME replays
# it. A target starts from the files in tests/fuzz/NAME.seeds and the words in tests/fuzz/NAME.dict,
# if it has them.
#
# `make fuzz-seeded CC=clang SANITIZE=address,undefined` runs the same FUZZ_RUNS requests each time.
# It uses the objects of the tests' build, which give the fuzzer no coverage to steer by.

FUZZ_SECONDS ?= 60
FUZZ_RUNS ?= 10000
FUZZ_TARGETS ?= $(basename $(notdir $(wildcard tests/fuzz/*.c)))
FUZZ_PROGRAMS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/fuzz/*.c))
FUZZ_LENGTH := 2048
fuzz_flags = -max_len=$(FUZZ_LENGTH) -timeout=60 -verbosity=0 -print_funcs=0 -print_final_stats=1 \
	-artifact_prefix=$(BUILD)/$(1)- $(addprefix -dict=,$(wildcard tests/fuzz/$(1).dict))

.PHONY: fuzz fuzz-seeded
fuzz: | packages-fuzz
	$(MAKE) BUILD=$(BUILD)/fuzz CC=clang SANITIZE=fuzzer-no-link,address,undefined \
		CPPFLAGS=-DSMALLEST_SHARE=32 $(FUZZ_TARGETS:%=fuzz-%)

# The archive has a main of its own, which libFuzzer's keeps from being taken.
$(FUZZ_PROGRAMS): %: %.o $(BUILD)/tests/everything.a
	$(SAY)$(LINK_TEST) -fsanitize=fuzzer

$(BUILD)/tests/fuzz/operations: $(call objects,$(wildcard tests/fuzz/requests/*.c))
fuzz-operations fuzz-seeded: FUZZ_LENGTH := 4096

fuzz-%: $(BUILD)/tests/fuzz/%
	@mkdir -p $(BUILD)/$*.corpus
	$< -max_total_time=$(FUZZ_SECONDS) $(call fuzz_flags,$*) $(BUILD)/$*.corpus \
		$(wildcard tests/fuzz/$*.seeds)

# libFuzzer will not start with no coverage at all.
$(BUILD)/tests/fuzz/operations.o: SANITIZERS += -fsanitize-coverage=inline-8bit-counters,pc-table
fuzz-seeded: $(BUILD)/tests/fuzz/operations
	$< -seed=1 -runs=$(FUZZ_RUNS) $(call fuzz_flags,operations)
