/*
 * Writes an SCP capture of a 360K disk, three turns to a track: a plain one for
 * the benchmark, or a protected one for the manual's picture
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <stdio.h>
#include <stdlib.h>
#include "flux-samples.h"

int main(int argc, char **argv)
{
    const CaptureSpec spec = {
        .turns = 3, .slow = 0.01, .wobble = 0.01, .jitter_ns = 100
    };
    g_autoptr(SampleDisk) disk = sample_disk(40, 2, 9, 2, 250);
    g_autoptr(SampleCapture) capture = NULL;
    g_autoptr(GByteArray) file = NULL;
    g_autoptr(GError) error = NULL;

    if (argc == 3 && g_str_equal(argv[1], "plain")) {
        capture = capture_disk(disk, &spec);
    } else if (argc == 3 && g_str_equal(argv[1], "protected")) {
        capture = capture_protected_disk();
    } else {
        fprintf(stderr, "usage: make-capture plain|protected OUTPUT.scp\n");
        return 2;
    }
    file = sample_scp(capture);
    if (!g_file_set_contents(argv[2], (char *)file->data, file->len, &error)) {
        fprintf(stderr, "make-capture: %s\n", error->message);
        return EXIT_FAILURE;
    }
    return EXIT_SUCCESS;
}
