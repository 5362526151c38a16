# QMP's snapshot jobs arrive while the controller is writing.  They are bottom
# halves, which QEMU would run inside the drive's own block request.
# SPDX-License-Identifier: GPL-2.0-or-later

from concurrent.futures import ThreadPoolExecutor

import pytest

from harness import data, qemu

pytestmark = pytest.mark.chips('pc8477b')


def out(port, *values):
    return ''.join(f'outb {port} {value}\n' for value in values)


# The test plays the guest, since only a stream of commands that waits for no
# replies keeps every turn of QEMU's main loop busy with a write.
WAIT = 'clock_step 1000000000\n'
RESULT_BYTE = 'inb 0x3f5\n'
SET_UP = (out(0x3f2, 0x1c) + out(0x3f7, 0) + WAIT +
          (out(0x3f5, 0x08) + RESULT_BYTE * 2) * 4 +
          # Channel 2 gives 512 bytes from memory, again and again.
          out(0x0b, 0x5a) + out(0x0c, 0) + out(0x05, 0xff, 1) + out(0x0a, 2))
WRITE = (out(0x3f5, 0x45, 0, 0, 0, 1, 2, 18, 0x1b, 0xff) + WAIT +
         RESULT_BYTE * 7)
LAST_WORD = 'endianness\n'


def run_job(machine, command, node):
    """Return the job's error, or None."""
    ports = machine.channels['qtest']
    with ThreadPoolExecutor() as pool:
        ports.send((WRITE * 100 + LAST_WORD).encode())
        replies = pool.submit(ports.expect, b'OK little\n')
        machine.qmp(command, **{'job-id': 'job'}, tag='now', vmstate=node,
                    devices=[node])
        replies.result()
    while (job := machine.qmp('query-jobs')[0])['status'] != 'concluded':
        pass
    machine.qmp('job-dismiss', id='job')
    return job.get('error')


@pytest.mark.parametrize('timing', ['fast', 'real'])
def test_jobs_during_writes(device, timing, tmp_path):
    image = data.write(tmp_path / 'a.img', bytes(data.SIZE_1440))
    with qemu.Machine(['-accel', 'qtest', '-qtest', 'chardev:qtest',
                       '-qtest-log', '/dev/null', '-nodefaults', '-m', 2,
                       '-device', f'{device},timing={timing}',
                       *qemu.floppy(image, ',snapshot=on')],
                      channels=['qtest']) as machine:
        node = machine.qmp('query-block')[0]['inserted']['node-name']
        machine.channels['qtest'].send(SET_UP.encode())
        assert run_job(machine, 'snapshot-save', node) is None
        assert run_job(machine, 'snapshot-load', node) is None
