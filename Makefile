# The extension builds with plain PGXS. CONTRIBUTING.md describes the other targets.

EXTENSION = pds
EXTVERSION := $(shell sed -n "s/^default_version = '\(.*\)'/\1/p" pds.control)

SOURCES := $(sort $(shell find src -name '*.c'))
SQL_PARTS = src/pg/pds.sql $(wildcard src/pg/literal.sql) $(sort $(wildcard src/pg/types/*.sql)) $(sort $(wildcard src/plan/*.sql))

# Fused multiply-add would make stored floats depend on the processor.
COMMON_CFLAGS = -std=gnu11 -ffp-contract=off -MMD -MP $(if $(WERROR),-Werror)

MODULE_big = pds
OBJS = $(SOURCES:.c=.o)
SQL_SCRIPT = build/pds--$(EXTVERSION).sql
DATA_built = $(SQL_SCRIPT) $(patsubst released/%.sql,build/%--$(EXTVERSION).sql,$(wildcard released/*.sql))
# PostgreSQL 15 leaves PGDLLEXPORT empty, which would hide the entry points along with the rest.
PG_CPPFLAGS = -Isrc '-DPGDLLEXPORT=__attribute__((visibility("default")))'
PG_CFLAGS = $(COMMON_CFLAGS) -fvisibility=hidden -Wno-declaration-after-statement
SHLIB_LINK = -lm
REGRESS = $(sort $(basename $(notdir $(wildcard sql/*.sql))))
REGRESS_OPTS = --encoding=UTF8 --no-locale --load-extension=pds
EXTRA_CLEAN = build results $(OBJS:.o=.d)

# The server's JIT has nothing to gain from inlining this library.
override with_llvm = no

# Headers that scripts/setup could not install.
UNPACKED := $(realpath build/root)
PG_CPPFLAGS += $(if $(UNPACKED),-idirafter $(UNPACKED)/usr/include \
	-idirafter $(UNPACKED)/usr/include/postgresql/$(MAJORVERSION)/server)

# `make demo` and `make test` install PGXS, so this file must also work without it.
PG_CONFIG ?= $(if $(shell command -v pg_config),pg_config,$(lastword pg_config \
	$(wildcard $(UNPACKED)/usr/lib/postgresql/*/bin/pg_config)))
PGXS := $(wildcard $(shell $(PG_CONFIG) --pgxs 2>/dev/null))
ifneq ($(PGXS),)
include $(PGXS)
else
.PHONY: all install installcheck clean
all install installcheck:
	@echo "$(PG_CONFIG) leads to no PGXS: run scripts/setup, or set PG_CONFIG" >&2; exit 1
clean:
	rm -rf $(EXTRA_CLEAN) $(OBJS) pds.so
endif

$(OBJS): build/server-headers
-include $(OBJS:.o=.d) $(shell find build/obj -name '*.d' 2>/dev/null)

# Changes when PG_CONFIG names another server, whose objects must not be mixed with these.
build/server-headers: FORCE
	@mkdir -p $(@D)
	@echo '$(includedir_server)' | cmp -s - $@ || echo '$(includedir_server)' > $@

$(SQL_SCRIPT): scripts/install-sql.awk $(SQL_PARTS) $(wildcard src/pg/*.sql)
	@mkdir -p $(@D)
	awk -f scripts/install-sql.awk $(SQL_PARTS) > $@

build/%--$(EXTVERSION).sql: scripts/update-sql.awk released/%.sql $(SQL_SCRIPT)
	awk -f $^ > $@

# Programs that use the core alone: its tests, the accuracy reports and the kernel benchmarks.

CORE_CFLAGS = $(COMMON_CFLAGS) -O2 -g -Wall -Isrc -Itest/core
CORE_OBJS = $(patsubst %.c,build/obj/%.o,$(filter src/core/%,$(SOURCES)))
TEST_SUPPORT := $(shell find test/core -name '*.c' ! -name 'test_*' ! -name 'report_*')
TEST_OBJS = $(TEST_SUPPORT:%.c=build/obj/%.o)

build/obj/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(CORE_CFLAGS) -c -o $@ $<

build/core/%: build/obj/test/core/%.o $(TEST_OBJS) $(CORE_OBJS)
	@mkdir -p $(@D)
	$(CC) -o $@ $^ -lm

build/bench/%: build/obj/bench/%.o $(TEST_OBJS) $(CORE_OBJS)
	@mkdir -p $(@D)
	$(CC) -o $@ $^ -lm

.SECONDARY:
.DELETE_ON_ERROR:

# Each of these installs what it needs. T, FILE, SIZE and FILTER reach the scripts as
# environment variables.

# A $ in a file's name is not for make to expand.
override FILE := $(value FILE)
export FILE

SUITES = test-core test-sql test-docs test-tap
.PHONY: FORCE test $(SUITES) test-valgrind fuzz fuzz-short accuracy psql lint format
.PHONY: demo bench reference reference-check dist
.PHONY: test-arm test-exchange test-package test-pg17 test-versions

test:
	@scripts/test core sql docs tap
$(SUITES): test-%:
	@scripts/test $*
test-valgrind:
	@scripts/valgrind
test-arm test-exchange test-package test-versions demo reference dist:
	@scripts/$@
test-pg17:
	@scripts/test-versions 17
reference-check:
	@scripts/reference --check
bench:
	@bench/run
fuzz:
	@test/fuzz/run long
fuzz-short:
	@test/fuzz/run short
accuracy:
	@scripts/accuracy
psql:
	@scripts/cluster run psql
lint:
	@scripts/lint
format:
	@scripts/lint --format
