/* need-packages.sh, on a PATH where apt-get, sudo and id are stand-ins that change nothing. */
#include "cli/script.h"
#include "support/suite.h"

#include <string.h>

#define NEED "PATH=$PWD/bin CPPFLAGS=-I. CC=cc \"$TOP/packaging/need-packages.sh\" "
#define WANTED "libfine-dev:stdio.h libwanted-dev:wanted.h wanted:wanted-tool"

static void add_command(const char *name, const char *script)
{
    script_output("printf '#!/bin/sh\\n%%s\\n' '%s' >bin/%s; chmod +x bin/%s", script, name, name);
}

static void make_debian(void)
{
    scratch_make();
    script_output("mkdir bin; : >calls\n"
                  "for tool in cc cat sed sort paste flock env sleep ln; do\n"
                  "    ln -s \"$(command -v $tool)\" bin; done");
    add_command("id", "echo 0");
    add_command("dpkg-query", "[ $4 = plain ] && echo installed");
    add_command("apt-get", "echo \"$*\" >>calls; sleep 0.1\n"
                           "case $* in *install*) : >wanted.h; ln -s cat bin/wanted-tool;; esac");
}

START_TEST(is_silent_when_nothing_is_missing)
{
    add_command("id", "echo 1000");
    ck_assert_str_eq(script_output(NEED "libfine-dev:stdio.h coreutils:cat plain 2>&1; cat calls"),
                     "");
}

START_TEST(updates_then_installs_only_what_is_missing)
{
    ASSERT_CONTAINS(script_output("INSTALL_PACKAGES= " NEED WANTED " 2>&1"),
                    "Missing packages: libwanted-dev wanted\n");
    ck_assert_str_eq(script_output("sed 's/^-.* \\(update\\|install\\)/\\1/' calls"),
                     "update\ninstall --no-install-recommends libwanted-dev wanted\n");
}

START_TEST(parallel_jobs_install_once)
{
    script_output("export INSTALL_PACKAGES=; " NEED WANTED " & " NEED WANTED "; wait $!");
    ck_assert_str_eq(script_output("grep -c install calls"), "1\n");
}

START_TEST(uses_sudo_when_not_root)
{
    add_command("id", "echo 1000");
    script_result without = script_run("INSTALL_PACKAGES= " NEED WANTED);
    ck_assert_int_eq(without.status, 1);
    ASSERT_CONTAINS(without.err, "Run as root");
    add_command("sudo", "echo sudo >>calls; exec \"$@\"");
    script_output("INSTALL_PACKAGES= " NEED WANTED);
    ck_assert_str_eq(script_output("grep -c sudo calls"), "2\n");
}

START_TEST(only_lists_when_told_not_to_install)
{
    script_result result = script_run("INSTALL_PACKAGES=no " NEED WANTED " unprobed");
    ck_assert_int_eq(result.status, 1);
    ASSERT_CONTAINS(result.err, "Missing packages: libwanted-dev unprobed wanted\n");
    ck_assert_str_eq(script_output("cat calls"), "");
}

START_TEST(fails_if_installing_did_not_help)
{
    script_result result = script_run("INSTALL_PACKAGES= " NEED "other:other.h");
    ck_assert_int_eq(result.status, 1);
    ASSERT_CONTAINS(result.err, "still not found: other");
}

START_TEST(other_systems_get_a_list_and_pass_once_the_tools_are_there)
{
    script_output("rm bin/apt-get bin/dpkg-query");
    script_result result = script_run(NEED WANTED);
    ck_assert_int_eq(result.status, 1);
    ASSERT_CONTAINS(result.err, "Missing packages: libwanted-dev wanted\n");
    ASSERT_CONTAINS(script_output(NEED "libfine-dev:stdio.h unprobed 2>&1"), "Debian's unprobed");
}

static const char *packages_for(const char *suites)
{
    return script_output("env -i PATH=\"$PATH\" make -C \"$TOP\" -n packages-test ONLY='%s'",
                         suites);
}

START_TEST(a_suite_asks_only_for_its_own_packages)
{
    const char *few = packages_for("coverage"), *more = packages_for("coverage formats/test_gdal");
    ASSERT_CONTAINS(few, "libgeos-dev");
    ck_assert_msg(!strstr(few, "gdal") && !strstr(few, "curl"), "%s", few);
    ASSERT_CONTAINS(more, "gdal-bin");
    ASSERT_CONTAINS(more, "libcurl");
    ck_assert_msg(!strstr(more, "chromium"), "%s", more);
    const char *all = packages_for("");
    ASSERT_CONTAINS(all, "chromium");
    ck_assert_msg(!strstr(all, "postgresql") && !strstr(all, "systemd"), "%s", all);
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, make_debian, scratch_remove);
    tcase_add_test(tests, is_silent_when_nothing_is_missing);
    tcase_add_test(tests, updates_then_installs_only_what_is_missing);
    tcase_add_test(tests, parallel_jobs_install_once);
    tcase_add_test(tests, uses_sudo_when_not_root);
    tcase_add_test(tests, only_lists_when_told_not_to_install);
    tcase_add_test(tests, fails_if_installing_did_not_help);
    tcase_add_test(tests, other_systems_get_a_list_and_pass_once_the_tools_are_there);
    tcase_add_test(tests, a_suite_asks_only_for_its_own_packages);
}
