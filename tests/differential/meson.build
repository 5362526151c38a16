# Plain QEMU against QEMU with a chip, on the same command lines.
differential_env = test_env
differential_env.set('SUPERIO_PLAIN_QEMU', qemu)

foreach name : ['backends', 'command_lines', 'monitor']
  test('differential-' + name.replace('_', '-'), system_python,
       args: ['-m', 'pytest', files('test_@0@.py'.format(name)), '--tap', '-q'],
       protocol: 'tap', suite: 'guest', env: differential_env, timeout: 900,
       depends: test_depends)
endforeach
