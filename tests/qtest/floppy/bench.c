/*
 * One drive behind a PC87334, with files that the test can look into
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "bench.h"

void bench_add(const char *path, void (*test)(SioMachine *m))
{
    sio_test_add(path, SIO_PC87334, test);
}

SioFd bench_start(SioMachine *m, SioFdRate rate, const char *props,
                  const char *format, ...)
{
    g_autofree char *options = NULL;
    va_list args;
    SioFd fd;

    va_start(args, format);
    options = g_strdup_vprintf(format, args);
    va_end(args);
    sio_machine_start(m, "",
                      "-drive if=none,id=disk,%s "
                      "-device superio-floppy,id=fd,drive=disk%s%s "
                      ">/dev/null 2>%s",
                      options, *props ? "," : "", props,
                      sio_machine_file(m, "stderr"));
    fd = sio_fd_new(m);
    sio_fd_init(&fd, rate);
    return fd;
}

void assert_matches(const char *text, const char *pattern)
{
    if (!g_pattern_match_simple(pattern, text)) {
        g_error("\"%s\" does not match \"%s\"", text, pattern);
    }
}

void assert_warned(SioMachine *m, const char *pattern)
{
    g_autoptr(GString) ours = g_string_new(NULL);
    g_autofree char *text = NULL;
    g_auto(GStrv) lines = NULL;

    g_assert_true(
        g_file_get_contents(sio_machine_file(m, "stderr"), &text, NULL, NULL));
    lines = g_strsplit(text, "\n", -1);
    for (char **line = lines; *line; line++) {
        if (strstr(*line, "warning: fd: ")) {
            g_string_append_printf(ours, "%s\n", strstr(*line, "fd: "));
        }
    }
    assert_matches(ours->str, pattern);
}

char *try_change(SioMachine *m, const char *path)
{
    g_autoptr(QDict) reply =
        qtest_qmp(m->qts,
                  "{'execute': 'blockdev-change-medium', 'arguments': "
                  "{'id': 'fd', 'filename': %s, 'format': 'raw'}}",
                  path);
    QDict *error = qdict_get_qdict(reply, "error");

    return error ? g_strdup(qdict_get_str(error, "desc")) : NULL;
}

void change(SioMachine *m, const char *path)
{
    g_assert_cmpstr(try_change(m, path), ==, NULL);
}

void eject(SioMachine *m)
{
    qtest_qmp_assert_success(m->qts,
                             "{'execute': 'eject', 'arguments': {'id': 'fd'}}");
}

void assert_status(SioMachine *m, const char *key, const char *value)
{
    QDict *status = qobject_to(QDict, sio_qom_get(m, DRIVE_PATH, "status"));
    QDict *medium = qdict_get_qdict(status, "medium");
    QObject *found =
        qdict_get(medium && qdict_haskey(medium, key) ? medium : status, key);
    QString *string = qobject_to(QString, found);
    QNum *number = qobject_to(QNum, found);
    QBool *flag = qobject_to(QBool, found);
    g_autofree char *text =
        number ? qnum_to_string(number) :
                 g_strdup(string ? qstring_get_str(string) :
                          flag   ? qbool_get_bool(flag) ? "true" : "false" :
                                   NULL);

    g_assert_cmpstr(text, ==, value);
    qobject_unref(status);
}

const char *write_sector(SioFd *fd, unsigned c, unsigned h, unsigned r,
                         uint32_t seed)
{
    uint8_t data[512];

    sample_fill(data, sizeof(data), seed);
    sio_fd_seek(fd, c);
    return sio_fd_dma_out(fd, data, sizeof(data),
                          "45 %02X %02X %02X %02X 02 %02X 1B FF", h * 4, c, h,
                          r, r);
}

void assert_reads(SioFd *fd, unsigned c, unsigned h, unsigned r,
                  const uint8_t *expected)
{
    uint8_t data[512];

    sio_fd_seek(fd, c);
    sio_fd_expect(sio_fd_dma_in(fd, data, sizeof(data),
                                "46 %02X %02X %02X %02X 02 %02X 1B FF", h * 4,
                                c, h, r, r),
                  ENDS_WELL);
    g_assert_cmpmem(data, sizeof(data), expected, sizeof(data));
}

void assert_reads_seed(SioFd *fd, unsigned c, unsigned h, unsigned r,
                       uint32_t seed)
{
    uint8_t expected[512];

    sample_fill(expected, sizeof(expected), seed);
    assert_reads(fd, c, h, r, expected);
}

void assert_failed(const char *result)
{
    /* ST0's interrupt code is 01. */
    g_assert_cmphex(g_ascii_xdigit_value(result[0]) & 0xc, ==, 0x4);
}

bool disk_changed(SioFd *fd)
{
    return sio_fd_in(fd, SIO_FD_DIR) & 0x80;
}
