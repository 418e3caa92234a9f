# The fuzzer's two builds. test/fuzz/run calls this from the top of the checkout.

SOURCES := $(shell find src/core -name '*.c') $(wildcard test/fuzz/*.c) \
	$(shell find test/core -name '*.c' ! -name 'test_*' ! -name 'report_*')
COMPILE = clang -std=gnu11 -ffp-contract=off -gline-tables-only -MMD -MP -Isrc -Itest/core

SANITIZED = -O1 -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
COVERED = -O0 -fprofile-instr-generate -fcoverage-mapping
# Only the core guides the fuzzer. Its formats have no magic words, so tracing comparisons would
# just slow its loops.
GUIDED = $(if $(filter src/%,$<),-fsanitize=fuzzer-no-link -fno-sanitize-coverage=trace-cmp)

build/fuzz/sanitized/%.o: %.c
	@mkdir -p $(@D)
	$(COMPILE) $(SANITIZED) $(GUIDED) -c -o $@ $<

build/fuzz/covered/%.o: %.c
	@mkdir -p $(@D)
	$(COMPILE) $(COVERED) -c -o $@ $<

build/fuzz/sanitized/fuzzer: $(SOURCES:%.c=build/fuzz/sanitized/%.o)
	clang $(SANITIZED) -fsanitize=fuzzer -o $@ $^ -lm

build/fuzz/covered/fuzzer: $(SOURCES:%.c=build/fuzz/covered/%.o)
	clang $(COVERED) -fsanitize=fuzzer -o $@ $^ -lm

-include $(shell find build/fuzz -name '*.d' 2>/dev/null)
