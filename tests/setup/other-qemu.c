/*
 * A stand-in for another QEMU: it has a version, and no other symbol of QEMU's
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "qapi/qapi-commands-control.h"

VersionInfo *qmp_query_version(Error **errp)
{
    static VersionTriple triple;
    static VersionInfo info = { .qemu = &triple };

    triple.major = g_ascii_strtoll(g_getenv("MAJOR"), NULL, 10);
    triple.minor = g_ascii_strtoll(g_getenv("MINOR"), NULL, 10);
    return &info;
}

int main(void)
{
    puts("started");
    return 0;
}
