# Each kind of chardev behaves behind a chip as it does behind QEMU's ports.
# SPDX-License-Identifier: GPL-2.0-or-later

import os
import pty
import re
import select
import socket
import subprocess
import termios
import tty
from contextlib import suppress
from functools import partial

from compare import SUPER_IOS, Case, compare, each
from drivers import COM1, COM2, Printer, Uart, suspend
from machine import PATIENCE_S, wait_for

TEXT = b'one\r\n\x00\x7f\x80two\n'
CTRL_A = b'\x01'
REAL = ',timing=real'
OPTION = {Uart: '-serial', Printer: '-parallel'}


def take(peer, count):
    """Read COUNT bytes from a socket, a pipe or a terminal."""
    data = b''
    while len(data) < count:
        assert select.select([peer], [], [], PATIENCE_S)[0], data
        more = os.read(peer.fileno(), count - len(data))
        assert more, f'the connection ended after {data}'
        data += more
    return data


def take_until(peer, end):
    data = b''
    while not data.endswith(end):
        data += take(peer, 1)
    return data


def exchange(uart, source, sink=None):
    uart.send(TEXT)
    os.write((sink or source).fileno(), TEXT)
    return {'out': take(source, len(TEXT)), 'in': uart.receive(len(TEXT))}


def to_file(port, chardev, m):
    m.write('out', b'old\n')
    m.start(f'-chardev {chardev},id=c {OPTION[port]} chardev:c')
    port(m).send(TEXT)
    m.quit()
    assert TEXT in m.read('out')
    return {'out': m.read('out')}


def pipe(m):
    for name in 'p.in', 'p.out':
        os.mkfifo(m.directory / name)
    m.start('-serial pipe:p')
    return exchange(Uart(m), m.keep(open(m.directory / 'p.out', 'rb', 0)),
                    m.keep(open(m.directory / 'p.in', 'wb', 0)))


def stdio(option, m):
    m.start(option, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    return exchange(Uart(m), m.keep(m.process.stdout), m.keep(m.process.stdin))


def pseudo_terminal(m):
    m.start('-serial pty', stdout=subprocess.DEVNULL)
    path, = (chardev['filename'][len('pty:'):]
             for chardev in m.qmp('query-chardev')
             if chardev['label'] == 'serial0')
    terminal = m.keep(open(os.open(path, os.O_RDWR | os.O_NOCTTY), 'r+b', 0))
    return exchange(Uart(m), terminal)


def host_port(m):
    ours, theirs = (m.keep(open(end, 'r+b', 0)) for end in pty.openpty())
    tty.setraw(theirs)
    m.start(f'-chardev serial,id=c,path={os.ttyname(theirs.fileno())} '
            '-serial chardev:c')
    seen = exchange(Uart(m, baud=19200, lcr=0x07), ours)
    _, _, flags, _, speed, _, _ = termios.tcgetattr(theirs)
    return {**seen, 'speed': speed, 'stop bits': flags & termios.CSTOPB}


def connected_socket(m):
    peer, chardev = m.socket_chardev('c', ',logfile=log')
    m.start(f'{chardev} -serial chardev:c')
    uart = Uart(m)
    seen = exchange(uart, peer)
    lines = uart.get(Uart.MSR) & 0xf0
    m.quit()
    return {**seen, 'log': m.read('log'), 'modem lines': lines}


def start_server(m, options=''):
    m.start(f'-chardev socket,id=c,path=s,server=on,wait=off{options} '
            '-serial chardev:c')
    return Uart(m)


def is_connected(m):
    return any(chardev['label'] == 'c' and
               'disconnected' not in chardev['filename']
               for chardev in m.qmp('query-chardev'))


def connect(m):
    peer = m.keep(socket.socket(socket.AF_UNIX))
    directory = os.open(m.directory, os.O_PATH)     # an address is short
    peer.connect(f'/proc/self/fd/{directory}/s')
    os.close(directory)
    return peer


def reconnection(m):
    uart = start_server(m)
    seen = {}
    for client in 'first', 'second':
        with connect(m) as peer:
            wait_for(lambda: is_connected(m))
            seen[client] = exchange(uart, peer)
        wait_for(lambda: not is_connected(m))
    return seen


def telnet(m):
    uart = start_server(m, ',telnet=on')
    peer = connect(m)
    negotiation = take(peer, 12)
    wait_for(lambda: is_connected(m))
    seen = exchange(uart, peer)
    peer.sendall(b'\xff\xff')
    escaped = uart.receive(1)
    peer.sendall(b'\xff\xf3')
    uart.wait(Uart.BREAK)
    return {**seen, 'negotiation': negotiation, 'IAC IAC': escaped}


def websocket(m):
    server = socket.create_server(('127.0.0.1', 0))
    address = server.getsockname()
    m.start('-chardev socket,id=c,server=on,wait=off,websocket=on,'
            f'fd={m.pass_on(server)} -serial chardev:c')
    uart = Uart(m)
    peer = m.keep(socket.create_connection(address))
    peer.sendall(b'GET / HTTP/1.1\r\nHost: localhost\r\nUpgrade: websocket\r\n'
                 b'Connection: Upgrade\r\nSec-WebSocket-Version: 13\r\n'
                 b'Sec-WebSocket-Protocol: binary\r\n'
                 b'Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n')
    take_until(peer, b'\r\n\r\n')
    wait_for(lambda: is_connected(m))
    uart.send(TEXT)
    out = b''
    while len(out) < len(TEXT):
        out += take(peer, take(peer, 2)[1])
    peer.sendall(bytes([0x82, 0x80 | len(TEXT), 0, 0, 0, 0]) + TEXT)
    return {'out': out, 'in': uart.receive(len(TEXT))}


def udp(m):
    peer = m.keep(socket.socket(type=socket.SOCK_DGRAM))
    peer.settimeout(PATIENCE_S)
    peer.bind(('127.0.0.1', 0))
    m.start(f'-chardev udp,id=c,host=127.0.0.1,port={peer.getsockname()[1]},'
            'localaddr=127.0.0.1,localport=0 -serial chardev:c')
    uart = Uart(m)
    uart.send(TEXT)
    packets = []
    while sum(map(len, packets)) < len(TEXT):
        packet, qemu = peer.recvfrom(4096)
        packets.append(packet)
    peer.sendto(TEXT * 4, qemu)
    return {'packets': packets, 'in': uart.receive(4 * len(TEXT))}


def ringbuf(port, m):
    """The monitor sees each byte as soon as the guest has sent it."""
    m.start(f'-chardev ringbuf,id=c {OPTION[port]} chardev:c')
    device = port(m)
    return {'out': [device.send(bytes([byte])) or
                    m.qmp('ringbuf-read', device='c', size=9)
                    for byte in b'ringbuf']}


def exit_device(port, options, m):
    """testdev exits inside the write. Output to another port is not lost."""
    m.start(f'-chardev testdev,id=c{options} {OPTION[port]} chardev:c '
            '-chardev file,id=f,path=out -device isa-serial,chardev=f,index=1')
    Uart(m, COM2).send(b'result')
    with suppress(ConnectionError):
        port(m).send(b'3q')
    return {'status': m.exit_status(), 'other port': m.read('out')}


def mouse(m):
    m.start('-serial msmouse')
    uart = Uart(m, baud=1200, lcr=0x02)
    identity = b''
    while not identity.endswith(b'\x09'):
        identity += uart.receive(1)
    m.qmp('input-send-event', events=[
        {'type': 'rel', 'data': {'axis': 'x', 'value': 5}},
        {'type': 'btn', 'data': {'button': 'left', 'down': True}}])
    return {'identity': identity, 'packet': uart.receive(3)}


def tablet(m):
    """The tablet takes only one command from each write."""
    m.start('-chardev wctablet,id=c -serial chardev:c')
    uart = Uart(m, baud=9600)
    for byte in b'\rSP\r~#':
        uart.set(0, byte)
    model = uart.receive(18)
    uart.send(b'SP\rST\r')
    return {'model': model, 'position': uart.receive(7)}


def shared_multiplexer(m):
    m.start('-chardev file,id=c,path=out,mux=on -serial chardev:c '
            '-serial chardev:c -parallel chardev:c '
            '-device isa-debugcon,chardev=c')
    devices = Uart(m), Uart(m, COM2), Printer(m)
    for _ in range(3):
        for device, byte in zip(devices, b'abp'):
            device.send(bytes([byte]))
            m.outb(0xe9, ord('-'))
    m.quit()
    return {'out': m.read('out')}


def start_multiplexer(m, small=False):
    peer, chardev = m.socket_chardev('c', ',mux=on', small)
    m.start(f'{chardev} -mon c -serial chardev:c')
    return peer, Uart(m)


def multiplexer_keys(m):
    peer, uart = start_multiplexer(m)
    peer.sendall(b'1' + CTRL_A + b'cinfo status\n')
    take_until(peer, b'VM status: running')
    peer.sendall(CTRL_A + b'c2' + CTRL_A + CTRL_A)
    typed = uart.receive(3)
    peer.sendall(CTRL_A + b'b')
    uart.wait(Uart.BREAK)
    peer.sendall(CTRL_A + b'x')
    return {'in': typed, 'status': m.exit_status()}


def timestamps(m):
    peer, uart = start_multiplexer(m)
    peer.sendall(CTRL_A + b't!')
    uart.receive(1)
    uart.send(b'<a\nb\nc>')
    take_until(peer, b'<')
    return {'out': re.sub(rb'\d', b'0', take_until(peer, b'>'))}


def timestamps_with_slow_peer(m):
    peer, uart = start_multiplexer(m, small=True)
    peer.sendall(CTRL_A + b't!')
    uart.receive(1)
    m.outb(COM1, *b'<0123456789abcd>')
    m.qmp('stop')   # by now the chip has tried to send them too
    m.qmp('cont')
    take_until(peer, b'<')
    return {'out': take_until(peer, b'>')}


def change_of_backend(m):
    m.start('-serial file:old')
    uart = Uart(m)
    uart.send(b'before')
    m.qmp('chardev-change', id='serial0',
          backend={'type': 'file', 'data': {'out': 'new'}})
    uart.send(b'after')
    removal = m.try_qmp('chardev-remove', id='serial0')
    m.quit()
    return {'old': m.read('old'), 'new': m.read('new'), 'removal': removal}


def break_from_monitor(m):
    m.start('-serial null')
    uart = Uart(m)
    m.qmp('chardev-send-break', id='serial0')
    uart.wait(Uart.BREAK)
    return {'in': uart.receive(1)}


def wakeup(option, m):
    peer, chardev = m.socket_chardev('c')
    m.start(f'{chardev} {option}')
    Uart(m)
    suspend(m)
    peer.sendall(b'x')
    m.wait_event('WAKEUP')
    return {'status': m.qmp('query-status')['status']}


def no_wakeup(m):
    peer, chardev = m.socket_chardev('c')
    m.start(f'{chardev} -serial chardev:c')
    uart = Uart(m)
    suspend(m)
    peer.sendall(b'x')
    return {'in': uart.receive(1), 'status': m.qmp('query-status')['status']}


def record_and_replay(m):
    code = bytes.fromhex(
        'ba fb 03  b0 03  ee'               # out LCR, 8N1
        'b2 f8  b0 3e  ee'                  # send the prompt ">"
        'b2 fd  ec  a8 01  74 fb'           # again: wait for a byte
        'b2 f8  ec  ee  3c 2e  75 f1'       # echo it; again, unless it is "."
        'b0 fe  e6 64')                     # reset, which ends QEMU
    seen = {}
    for mode in 'record', 'replay':
        peer, chardev = m.socket_chardev('c')
        m.launch(f'{chardev} -serial chardev:c -no-reboot -nodefaults '
                 f'-icount shift=7,rr={mode},rrfile=events', code)
        echo = take(peer, 1)
        for byte in b'echo.':
            if mode == 'record':
                peer.sendall(bytes([byte]))
            echo += take(peer, 1)
        seen[mode] = echo, m.exit_status()
    return seen


CASES = [
    Case('file', partial(to_file, Uart, 'file,path=out')),
    Case('file-append', partial(to_file, Uart, 'file,path=out,append=on')),
    Case('file-real', partial(to_file, Uart, 'file,path=out'), options=REAL),
    Case('null-log', partial(to_file, Uart, 'null,logfile=out')),
    Case('vc-log', partial(to_file, Uart, 'vc,logfile=out')),
    Case('printer-file', partial(to_file, Printer, 'file,path=out')),
    Case('printer-vc-log', partial(to_file, Printer, 'vc,logfile=out')),
    Case('pipe', pipe),
    Case('stdio', partial(stdio, '-serial stdio')),
    Case('mon-stdio', partial(stdio, '-serial mon:stdio')),
    Case('nographic', partial(stdio, '-nographic')),
    Case('pty', pseudo_terminal),
    Case('host-port', host_port),
    Case('socket', connected_socket),
    Case('reconnection', reconnection),
    Case('telnet', telnet),
    Case('websocket', websocket),
    Case('udp', udp),
    Case('ringbuf', partial(ringbuf, Uart)),
    Case('printer-ringbuf', partial(ringbuf, Printer)),
    Case('testdev', partial(exit_device, Uart, '')),
    Case('testdev-real', partial(exit_device, Uart, ''), options=REAL),
    Case('testdev-mux', partial(exit_device, Uart, ',mux=on')),
    Case('printer-testdev', partial(exit_device, Printer, '')),
    Case('msmouse', mouse),
    Case('wctablet', tablet),
    Case('wctablet-real', tablet, options=REAL),
    Case('mux-shared', shared_multiplexer),
    Case('mux-keys', multiplexer_keys),
    Case('mux-timestamps', timestamps),
    Case('mux-timestamps-slow-peer', timestamps_with_slow_peer),
    Case('chardev-change', change_of_backend),
    Case('chardev-send-break', break_from_monitor),
    Case('wakeup-global',
         partial(wakeup, '-serial chardev:c -global serial.wakeup=on')),
    Case('wakeup-device',
         partial(wakeup, '-device isa-serial,chardev=c,wakeup=on')),
    Case('wakeup-off', no_wakeup),
    Case('record-replay', record_and_replay),
]


@each(CASES, SUPER_IOS)
def test_backend(case, chip, tmp_path):
    compare(case, chip, tmp_path)
