# `make fuzz` builds each tests/fuzz/NAME.c with clang, libFuzzer and sanitizers, and runs it for
# FUZZ_SECONDS. FUZZ_TARGETS=reader picks some. What a run learns stays in $(BUILD)/fuzz/NAME.corpus
# for the next, and an input that fails is saved beside that. A target starts from the files in
# tests/fuzz/NAME.seeds and the words in tests/fuzz/NAME.dict, if it has them.

FUZZ_SECONDS ?= 60
FUZZ_TARGETS ?= $(basename $(notdir $(wildcard tests/fuzz/*.c)))
FUZZ_PROGRAMS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/fuzz/*.c))

.PHONY: fuzz
fuzz: | packages-fuzz packages-test
	$(MAKE) BUILD=$(BUILD)/fuzz CC=clang SANITIZE=fuzzer-no-link,address,undefined \
		CPPFLAGS=-DSMALLEST_SHARE=32 $(FUZZ_TARGETS:%=fuzz-%)

# The archive has a main of its own, which libFuzzer's keeps from being taken.
$(FUZZ_PROGRAMS): %: %.o $(BUILD)/tests/everything.a
	$(LINK) -fsanitize=fuzzer $^ $(TEST_LIBS) -o $@

fuzz-%: $(BUILD)/tests/fuzz/%
	@mkdir -p $(BUILD)/$*.corpus
	$< -max_total_time=$(FUZZ_SECONDS) -max_len=2048 -timeout=20 -verbosity=0 -print_final_stats=1 \
		-artifact_prefix=$(BUILD)/$*- $(addprefix -dict=,$(wildcard tests/fuzz/$*.dict)) \
		$(BUILD)/$*.corpus $(wildcard tests/fuzz/$*.seeds)
