# The host's own programs use an image that is in the drive: mtools, dd, cp,
# qemu-io, qemu-img and superio-image.  The test drives the controller itself.
# SPDX-License-Identifier: GPL-2.0-or-later

import os
import subprocess
from contextlib import contextmanager

import pytest

from guests.cache import run
from harness import data, qemu

pytestmark = [pytest.mark.chips('pc87334'), pytest.mark.usefixtures('device')]

SUPERIO_IMAGE = os.environ.get('SUPERIO_IMAGE',
                               qemu.BUILD / 'tools/superio-image')
DISK = data.noise(data.SIZE_1440)
NEW = data.noise(data.SECTOR, seed=1)

DOR, FIFO, DIR = 0x3f2, 0x3f5, 0x3f7
BUFFER = 0x10000
DONE, WRITE_PROTECTED = (0x00, 0x00), (0x40, 0x02)  # ST0 and ST1


class Drive(qemu.Machine):
    """Drive A at 500 kb/s, with no guest, through the qtest protocol."""

    def __init__(self, options):
        super().__init__(['-accel', 'qtest', '-device', 'pc87334',
                          '-object', 'qtest,id=q,chardev=ports,log=none',
                          '-drive', f'if=floppy,{options}'], ['ports'])
        self.out(DOR, 0x00, 0x1c)
        self.out(DIR, 0x00)
        for _ in range(4):
            self.command([0x08], 2)
        self.seek(1)

    def qtest(self, line):
        self.channels['ports'].send(f'{line}\n'.encode())
        return self.channels['ports'].expect(rb'OK ?(\S*)\n')[2].decode()

    def out(self, port, *values):
        for value in values:
            self.qtest(f'outb {port} {value}')

    def command(self, command, results):
        self.out(FIFO, *command)
        self.qtest('clock_step 100000000')
        return [int(self.qtest(f'inb {FIFO}'), 16) for _ in range(results)]

    def seek(self, cylinder):
        self.command([0x0f, 0, cylinder], 0)
        self.command([0x08], 2)

    def restart_motor(self):
        self.out(DOR, 0x0c, 0x1c)

    def disk_changed(self):
        return int(self.qtest(f'inb {DIR}'), 16) >= 0x80

    def transfer(self, opcode, dma_mode, block):
        cylinder, head, sector = block // 36, block // 18 % 2, block % 18 + 1
        self.seek(cylinder)
        self.out(0x0b, dma_mode)
        self.out(0x0c, 0)
        self.out(0x04, 0, 0)
        self.out(0x81, BUFFER >> 16)
        self.out(0x05, 0xff, 0x01)
        self.out(0x0a, 2)
        st0, st1, *_ = self.command([opcode, head << 2, cylinder, head, sector,
                                     2, 18, 0x1b, 0xff], 7)
        return st0 & 0xc0, st1

    def read(self, block):
        assert self.transfer(0x46, 0x46, block) == DONE
        return bytes.fromhex(self.qtest(f'read {BUFFER} {data.SECTOR}')[2:])

    def write(self, block, contents):
        self.qtest(f'write {BUFFER} {data.SECTOR} 0x{contents.hex()}')
        return self.transfer(0x45, 0x4a, block)


def raw(image, options=''):
    return Drive(f'format=raw,file={image}{options}')


def block_of(contents, block):
    return contents[block * data.SECTOR:][:data.SECTOR]


def test_mcopy(tmp_path):
    image, directory = tmp_path / 'a.img', 19
    run('mformat', '-C', '-f', '1440', '-i', image)
    with raw(image) as drive:
        assert b'HOST' not in drive.read(directory)
        run('mcopy', '-i', image, data.write(tmp_path / 'HOST', NEW), '::')
        drive.restart_motor()
        assert drive.disk_changed()
        entry = drive.read(directory)[:32]
        both = entry + b'GUEST' + entry[5:]
        assert drive.write(directory, both.ljust(data.SECTOR, b'\0')) == DONE
    assert run('mdir', '-b', '-i', image).split() == ['::/HOST', '::/GUEST']


@pytest.mark.parametrize('script', [
    'dd if=new of=a.img conv=notrunc',
    'dd if=new of=a.img',
    'cp -p a.img old; cat new old | head -c 1440K >b.img; touch -r old b.img; '
    'cp -p b.img a.img',
    'qemu-io -c "write -s new 0 512" '
    '--image-opts driver=raw,file.filename=a.img,file.locking=off'],
    ids=['dd', 'dd-truncates', 'cp-keeps-time', 'qemu-io'])
def test_first_sector_is_replaced(tmp_path, script):
    data.write(tmp_path / 'new', NEW)
    with raw(data.write(tmp_path / 'a.img', DISK)) as drive:
        subprocess.run(['sh', '-ec', script], cwd=tmp_path, check=True,
                       capture_output=True)
        drive.restart_motor()
        assert drive.disk_changed()
        assert drive.read(0) == NEW


def blank_imd(path):
    """It has one byte for each sector, so the first write moves them all."""
    run('dskform', '-type', 'imd', '-format', 'pcw1440', path)
    return path


def from_imd(image):
    flat = image.with_suffix('.flat')
    run('dsktrans', '-itype', 'imd', '-otype', 'raw', '-format', 'pcw1440',
        image, flat)
    return flat.read_bytes()


def test_two_qemus_share_an_image(tmp_path):
    image = blank_imd(tmp_path / 'a.imd')
    shared = ['format=raw', f'file={image}', 'file.locking=off']
    with Drive(','.join(shared)) as first, Drive(','.join(shared)) as second:
        assert first.write(100, NEW) == DONE
        assert second.disk_changed()
        assert second.write(200, NEW[::-1]) == DONE
        assert first.disk_changed()
        assert first.read(200) == NEW[::-1]
    contents = from_imd(image)
    assert (block_of(contents, 100), block_of(contents, 200)) == \
        (NEW, NEW[::-1])


@contextmanager
def nbd_server(image):
    """Serves IMAGE from a second QEMU, and gives the drive's options."""
    path = image.with_name('socket')
    with qemu.Machine(['-M', 'none', '-drive',
                       f'if=none,id=a,format=raw,file={image}']) as server:
        server.qmp('nbd-server-start',
                   addr={'type': 'unix', 'data': {'path': str(path)}})
        server.qmp('nbd-server-add', device='a', writable=True)
        yield f'format=raw,file=nbd+unix:///a?socket={path}'


def test_edit_behind_nbd_stops_a_write(tmp_path):
    image = data.write(tmp_path / 'a.img', DISK)
    with nbd_server(image) as options, Drive(options) as drive:
        edited = data.write(image, NEW + DISK[data.SECTOR:]).read_bytes()
        assert drive.write(100, NEW) == WRITE_PROTECTED
        assert drive.disk_changed()
        assert image.read_bytes() == edited
        assert drive.write(100, NEW) == DONE


def test_nbd_cannot_grow(tmp_path):
    image = blank_imd(tmp_path / 'a.imd')
    before = image.read_bytes()
    with nbd_server(image) as options, Drive(options) as drive:
        assert drive.write(100, NEW) == WRITE_PROTECTED
    assert image.read_bytes() == before


GROW = ['qcow2', 'qed']
FIXED_SIZE = ['qcow', 'vdi', 'vmdk', 'vhdx', 'vpc', 'parallels']


def unwrap(image, kind):
    plain = image.with_suffix('.plain')
    run('qemu-img', 'convert', '-f', kind, image, plain)
    return plain


@pytest.mark.parametrize('kind', GROW + FIXED_SIZE)
def test_write_that_moves_records(tmp_path, kind):
    image = tmp_path / 'wrapped'
    run('qemu-img', 'convert', '-f', 'raw', '-O', kind,
        blank_imd(tmp_path / 'a.imd'), image)
    before = unwrap(image, kind).read_bytes()

    with Drive(f'format={kind},file={image}') as drive:
        results = {drive.write(block, NEW) for block in (100, 200)}
        drive.restart_motor()
        assert not drive.disk_changed()
        assert (drive.read(200) == NEW) == (kind in GROW)

    if kind in GROW:
        assert results == {DONE}
        run(SUPERIO_IMAGE, 'convert', unwrap(image, kind), tmp_path / 'a.img')
        assert block_of((tmp_path / 'a.img').read_bytes(), 100) == NEW
    else:
        assert results == {WRITE_PROTECTED}
        assert unwrap(image, kind).read_bytes() == before


def superio_image(*arguments):
    return subprocess.run([SUPERIO_IMAGE, *arguments], capture_output=True,
                          text=True)


@pytest.mark.parametrize('options', ['', ',readonly=on', ',snapshot=on'])
def test_superio_image_spares_an_image_in_use(tmp_path, options):
    image = data.write(tmp_path / 'a.img', DISK)
    other = data.write(tmp_path / 'b.img', DISK[::-1])
    (tmp_path / 'link').symlink_to(image)
    with raw(image, options) as drive:
        for arguments in ['create', image], ['convert', other, image], \
                ['create', tmp_path / 'link']:
            result = superio_image(*arguments, '--force')
            assert result.returncode == 1 and 'is in use' in result.stderr
        assert image.read_bytes() == DISK

        drive.qmp('eject', device='floppy0')
        assert superio_image('create', '--force', image).returncode == 0


@pytest.mark.parametrize('options', ['', ',readonly=on'])
def test_superio_image_reads_as_qemu_img_does(tmp_path, options):
    image = data.write(tmp_path / 'a.img', DISK)
    with raw(image, options):
        for i, words in enumerate([['info'], ['convert'], ['convert', '-U']]):
            output = [tmp_path / f'out{i}'] if 'convert' in words else []
            ours = superio_image(*words, image, *output)
            theirs = subprocess.run(['qemu-img', *words, image, *output],
                                    capture_output=True)
            assert ours.returncode == theirs.returncode
