parallel_tests = files(
  'bench.c',
  'dac-test.c',
  'dma-test.c',
  'ecp-test.c',
  'epp-test.c',
  'ieee1284-test.c',
  'irq-test.c',
  'lenient-test.c',
  'linux-test.c',
  'migration-test.c',
  'misuse-test.c',
  'peripherals-test.c',
  'power-test.c',
  'printer-test.c',
  'spp-test.c',
  'zip-test.c',
)

if host_machine.system() == 'linux'
  # Every program on the way to QEMU loads it, so it can have no sanitizer.
  ppdev_mock = shared_module(
    'ppdev-mock', 'ppdev-mock.c', build_by_default: false,
    c_args: '-fno-sanitize=all', link_args: '-fno-sanitize=all')
  parallel_tests += [
    files('host-port-test.c'),
    # Has the mock built along with the test.
    custom_target('ppdev-mock-built', output: 'ppdev-mock-built.h',
                  depends: ppdev_mock, command: ['touch', '@OUTPUT@']),
  ]
endif

qtests += {'parallel': parallel_tests}
