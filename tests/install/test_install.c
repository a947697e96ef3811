/* What a newcomer does with a fresh clone: follow the README, install, and use the library.
 * The clone is built once, and holds the changes to tracked files that are not yet committed. */
#include "cli/script.h"
#include "snapround.h"
#include "support/suite.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define README_ADDRESS "127.0.0.1:8080"

static void clone_and_build(void)
{
    scratch_make();
    /* Nothing of the make that runs this test may steer the clone's, which is unoptimised for
     * speed. */
    static const char *const inherited[] = {"MAKEFLAGS", "MFLAGS", "MAKELEVEL", "BUILD",
                                            "ONLY",      "PREFIX", "DESTDIR"};
    for (size_t i = 0; i < sizeof inherited / sizeof *inherited; i++)
        unsetenv(inherited[i]);
    setenv("CFLAGS", "-O0", true);
    setenv("INSTALL_PACKAGES", "no", true);
    setenv("LDCONFIG", "true", true);
    setenv("no_proxy", "*", true);
    script_output("git clone -q --no-hardlinks \"$TOP\" clone; cd clone\n"
                  "git -C \"$TOP\" diff --binary HEAD >../changes\n"
                  "[ ! -s ../changes ] || git apply ../changes\n"
                  "make");
}

/* ---- Installing ---- */

/* With the clone out of the way, and `environment` set, in a new folder. */
static void assert_installed_copy_works(const char *prefix, const char *environment)
{
    ck_assert_str_eq(
        script_output(
            "prefix=$SCRATCH/%s; %s\n"
            "mv clone away; trap 'mv \"$SCRATCH/away\" \"$SCRATCH/clone\"' EXIT; cd \"$(mktemp -d "
            "-p .)\"\n"
            "\"$prefix/bin/snapround\" round --grid 0.05 --output features -o rounded.json \\\n"
            "    \"$prefix/share/snapround/sample.geojson\"\n"
            "\"$prefix/bin/snapround\" check --grid 0.05 --strict rounded.json >/dev/null\n"
            "grep -o 'Belgium\\|Luxembourg\\|Netherlands' rounded.json\n"
            "manual=$TOP/docs/library.md\n" BLOCK("c", "1") "\"$manual\" >example.c\n" BLOCK(
                "text",
                "1") "\"$manual\" >expected; test -s expected\n" BLOCK("sh",
                                                                       "1") "\"$manual\" | sh -e | "
                                                                            "diff expected -\n"
                                                                            "objdump -p example | "
                                                                            "awk "
                                                                            "'/NEEDED.*snapround/ "
                                                                            "{ print $2 }'\n"
                                                                            "c++ -Wall -Wextra "
                                                                            "-pedantic -Werror -x "
                                                                            "c++ example.c -o cpp "
                                                                            "\\\n"
                                                                            "    $(pkg-config "
                                                                            "--cflags --libs "
                                                                            "snapround); ./cpp | "
                                                                            "diff expected -\n"
                                                                            "cc -static -std=c99 "
                                                                            "-pedantic -Werror "
                                                                            "example.c -o alone "
                                                                            "\\\n"
                                                                            "    $(pkg-config "
                                                                            "--static --cflags "
                                                                            "--libs snapround); "
                                                                            "./alone | diff "
                                                                            "expected -\n"
                                                                            "pkg-config "
                                                                            "--modversion "
                                                                            "snapround",
            prefix, environment),
        "Belgium\nLuxembourg\nNetherlands\nlibsnapround.so.1\n" SR_VERSION "\n");
}

START_TEST(installs_under_a_prefix)
{
    script_output("make -C clone install PREFIX=\"$SCRATCH/prefix\"");
    assert_installed_copy_works(
        "prefix", "export PKG_CONFIG_PATH=$prefix/lib/pkgconfig LD_LIBRARY_PATH=$prefix/lib");
    ck_assert_str_eq(
        script_output(
            "cd prefix; diff -r include ../clone/core/include\nmandoc -T lint -W warning "
            "share/man/man1/snapround.1\n"
            "export SYSTEMD_UNIT_PATH=$BUILT/tools/systemd-analyze.root/lib/systemd/system:\n"
            "\"$BUILT/tools/systemd-analyze\" verify --man=no lib/systemd/system/snapround.service "
            "2>&1"),
        "");
}

START_TEST(the_libraries_export_what_the_headers_declare_and_no_more)
{
    script_output("cd clone; cc -E -P core/include/*.h |\n"
                  "    sed '/^typedef/d; /^static inline/,/^}/d' |\n"
                  "    grep -o 'sr_[a-z0-9_]*(' | tr -d '(' | sort -u >../declared\n"
                  "grep -q sr_round ../declared; grep -q sr_job_run ../declared\n"
                  "nm -D --defined-only build/libsnapround.so | awk '{ print $3 }' | sort |\n"
                  "    diff ../declared -\n"
                  "nm -g --defined-only build/libsnapround.a | awk '$3 { print $3 }' | sort |\n"
                  "    diff ../declared -");
}

START_TEST(stages_under_destdir_and_uninstalls_whole)
{
    ck_assert_str_eq(
        script_output("stage=\"$SCRATCH/a stage\"\n"
                      "make -C clone install DESTDIR=\"$stage\" PREFIX=/opt/sr >/dev/null\n"
                      "grep -rhI '^ExecStart=\\|^libdir=\\|a stage\\|@[A-Z]*@' \"$stage\" | sort\n"
                      "make -C clone uninstall DESTDIR=\"$stage\" PREFIX=/opt/sr >/dev/null\n"
                      "find \"$stage\" ! -type d"),
        "ExecStart=/opt/sr/bin/snapround serve\nlibdir=/opt/sr/lib\n");
}

/* Into a root of its own, where the libraries that the package depends on are not on record. */
#define DPKG                                                                                       \
    "PATH=$PATH:/usr/sbin:/sbin dpkg --root=\"$SCRATCH/root\" --log=/dev/null "                    \
    "--force-not-root,script-chrootless,depends "

START_TEST(installs_from_the_package)
{
    script_output("make -C clone deb; mkdir -p root/var/lib/dpkg\n" DPKG
                  "--install clone/build/snapround_*.deb");
    ASSERT_CONTAINS(script_output("dpkg-deb --field clone/build/snapround_*.deb Depends"),
                    "libmicrohttpd");
    assert_installed_copy_works("root/usr", "lib=$(echo \"$prefix\"/lib/*-*)\n"
                                            "export PKG_CONFIG_SYSROOT_DIR=$SCRATCH/root "
                                            "PKG_CONFIG_PATH=$lib/pkgconfig LD_LIBRARY_PATH=$lib");
    ck_assert_str_eq(
        script_output(DPKG "--purge snapround >/dev/null; find root -name '*snapround*'"), "");
}

/* ---- The README ---- */

static script_server service;

/* Sends nothing anywhere but to the service that this test started. */
static const char *run_in_clone(const char *commands)
{
    scratch_write("commands", commands);
    if (strstr(commands, README_ADDRESS))
        ck_assert_msg(service.address.port, "this comes before make run: %s", commands);
    const char *other_addresses =
        script_output("sed 's,\\(http://\\)\\?" README_ADDRESS ",,g' commands |\n"
                      "    grep '://\\|localhost\\|:8080' || :");
    ck_assert_str_eq(other_addresses, "");
    return script_output("sed -i 's/" README_ADDRESS "/127.0.0.1:%u/g' commands\n"
                         "cd clone; ONLY=base sh -e ../commands",
                         service.address.port);
}

static json_t *parse_without_timings(const char *text)
{
    json_t *document = json_loads(text, JSON_DECODE_INT_AS_REAL, NULL), *time;
    ck_assert_msg(document, "not JSON: %.1000s", text);
    const char *stage;
    json_object_foreach(json_object_get(json_object_get(document, "metrics"), "timing_ms"), stage,
                        time) json_real_set(time, 0);
    return document;
}

/* Runs a block, in which a line `make run` starts the service. Returns what the rest printed. */
static const char *run_block(char *block)
{
    char *line = strstr(block, "\nmake run");
    if (!line)
        return run_in_clone(block);
    *line = '\0';
    run_in_clone(block);
    service = script_serve("cd clone; SNAPROUND_PORT=0 exec make run", "\"port\":");
    return run_in_clone(strchr(line + 1, '\n'));
}

static void assert_printed_curl_line_works(void)
{
    scratch_write("printed", service.out);
    const char *line =
        script_output("grep '^ *curl ' printed | sed 's/127.0.0.1:0/" README_ADDRESS "/'");
    ASSERT_CONTAINS(run_in_clone(line), "\"Luxembourg\"");
}

START_TEST(the_readmes_commands_work_and_give_the_reply_it_shows)
{
    /* The reader's own files. */
    script_output("cd clone; cp docs/sample.geojson parcels.geojson\n"
                  "ogr2ogr parcels.gpkg parcels.geojson");
    char *readme = strdup(script_output("cat clone/README.md"));
    const char *printed = "";
    int compared = 0;
    for (char *block = readme, *end; (block = strstr(block, "\n```")); block = end + 4) {
        end = strstr(block + 1, "\n```");
        ck_assert_ptr_nonnull(end);
        end[1] = '\0';
        if (strncmp(block, "\n```sh\n", 7) == 0) {
            printed = run_block(block + 6);
        } else if (strncmp(block, "\n```json\n", 9) == 0) {
            ck_assert_msg(
                json_equal(parse_without_timings(block + 9), parse_without_timings(printed)),
                "the README shows another reply than: %.2000s", printed);
            compared++;
        }
    }
    ck_assert(compared > 0 && service.address.port);
    assert_printed_curl_line_works();
    script_stop(&service);
    free(readme);
}

void add_tests(TCase *tests)
{
    tcase_add_unchecked_fixture(tests, clone_and_build, scratch_remove);
    tcase_add_test(tests, installs_under_a_prefix);
    tcase_add_test(tests, the_libraries_export_what_the_headers_declare_and_no_more);
    tcase_add_test(tests, stages_under_destdir_and_uninstalls_whole);
    if (access("/etc/debian_version", F_OK) == 0)
        tcase_add_test(tests, installs_from_the_package);
    tcase_add_test(tests, the_readmes_commands_work_and_give_the_reply_it_shows);
}
