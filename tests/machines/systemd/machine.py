"""A virtual machine with Debian, three serial ports, and no way out to any network."""

import base64
import functools
import json
import shlex
import socket
import subprocess

from disk import BLOCK, Disk
from harness import SOURCE, free_port

WORK = SOURCE / "build-vm"
PATIENCE_S = 300
# The modem control register of ttyS2, and its bits for DTR and RTS.
RELAY_REGISTER, RELAY_LINES = 0x3EC, 0b11


@functools.cache
def kernel():
    return next(WORK.glob("root/boot/vmlinuz-*"))


@functools.cache
def accelerator():
    """Some hosts offer KVM and then cannot run a kernel in it, so this tries one."""
    try:
        tried = subprocess.run(
            ["qemu-system-x86_64", "-accel", "kvm", "-nodefaults", "-display", "none", "-no-reboot",
             "-serial", "stdio", "-kernel", kernel(), "-append", "console=ttyS0 panic=-1"],
            stdin=subprocess.DEVNULL, capture_output=True, timeout=10)
    except subprocess.TimeoutExpired:
        return "tcg"
    return "kvm" if b"Unable to mount root" in tried.stdout else "tcg"


class Channel:
    """Lines to and from a socket that QEMU connects to."""

    def __init__(self, address):
        self.address = address
        self.listener = socket.socket(socket.AF_UNIX)
        self.listener.settimeout(PATIENCE_S)
        self.listener.bind(str(address))
        self.listener.listen()

    def accept(self):
        connection, _ = self.listener.accept()
        connection.settimeout(PATIENCE_S)
        self.file = connection.makefile("rw", errors="replace")

    def send(self, line):
        print(line, file=self.file, flush=True)

    def receive(self):
        line = self.file.readline()
        assert line, "the machine is off"
        return line


class Machine:
    """`uart` and `usb` are this host's terminals that become the guest's ttyS1 and ttyUSB0."""

    def __init__(self, folder, uart, usb):
        self.folder = folder
        self.uart, self.usb = uart, usb
        self.disk = Disk(WORK / "disk.img", folder / "disk")
        self.shell = Channel(folder / "shell")
        self.monitor = Channel(folder / "monitor")
        self.pager_log = folder / "pager.jsonl"
        self.is_on = False

    def power_on(self):
        self.api = f"127.0.0.1:{free_port()}"
        self.disk.power_on()
        self.qemu = subprocess.Popen(self._command(), stdin=subprocess.DEVNULL)
        self.is_on = True
        self.monitor.accept()
        self.shell.accept()
        self._ask_qemu("qmp_capabilities")
        self._await_shell()

    def cut_power(self):
        self.is_on = False
        self.qemu.kill()
        self.qemu.wait()

    def reboot(self):
        self.shell.send("systemctl reboot")
        self._await_shell()

    def attempt(self, script):
        """The status and the output of a shell script, run as root."""
        self.shell.send(f"sh -ec {shlex.quote(script)} </dev/null; printf '\\n@status %d\\n' $?")
        output = ""
        while not (line := self.shell.receive()).startswith("@status "):
            output += line
        return int(line.split()[1]), output.strip()

    def run(self, script):
        status, output = self.attempt(script)
        assert status == 0, f"{script}\n{output}"
        return output

    def write(self, path, text):
        self.run(f"echo {base64.b64encode(text.encode()).decode()} | base64 -d >{path}")

    def relay_is_on(self):
        """Read from the emulated chip, so the guest has no say in it."""
        return bool(self._read_byte(f"i /b {RELAY_REGISTER:#x}") & RELAY_LINES)

    def plug_in_gpio_chip(self):
        """QEMU has no GPIO card, so the driver of one takes a SCSI card's memory for registers."""
        card = "/sys/bus/pci/devices/0000:00:10.0"
        driver = "/sys/bus/pci/drivers/pci-idio-16"
        self.run("modprobe gpio-pci-idio-16\n"
                 f"echo $(cat {card}/vendor {card}/device) >{driver}/new_id; udevadm settle")
        self.gpio_outputs = self.run(f"sed -n 3p {card}/resource").split()[0]

    def gpio_is_on(self, line):
        return bool(self._read_byte(f"xp /1xb {self.gpio_outputs}") >> line & 1)

    def _read_byte(self, command):
        reply = self._ask_qemu("human-monitor-command", {"command-line": command})
        return int(reply.split()[-1], 16)

    def _await_shell(self):
        while self.shell.receive() != "ready\n":
            pass

    def _ask_qemu(self, command, arguments=None):
        self.monitor.send(json.dumps({"execute": command, "arguments": arguments or {}}))
        while "return" not in (reply := json.loads(self.monitor.receive())):
            assert "error" not in reply, reply
        return reply["return"]

    def _command(self):
        options = f"""
            -accel {accelerator()} -m 1024 -nodefaults -display none
            -qmp unix:{self.monitor.address}
            -drive if=none,id=disk,format=raw,file=nbd:unix:{self.disk.address}
            -device virtio-blk,drive=disk,logical_block_size={BLOCK},physical_block_size={BLOCK}
            -netdev user,id=net,restrict=on,hostfwd=tcp:{self.api}-:50051
            -device virtio-net,netdev=net,romfile= -device virtio-rng -device virtio-serial
            -device lsi53c895a,addr=10
            -chardev socket,id=shell,path={self.shell.address}
            -device virtserialport,chardev=shell,name=shell
            -chardev file,id=pager,append=on,path={self.pager_log}
            -device virtserialport,chardev=pager,name=pager
            -chardev file,id=console,append=on,path={self.folder}/console.log
            -serial chardev:console
            -chardev serial,id=uart,path={self.uart} -serial chardev:uart
            -serial null
            -chardev serial,id=usb,path={self.usb} -device qemu-xhci -device usb-serial,chardev=usb
        """
        return ["qemu-system-x86_64", *options.split(), "-kernel", kernel(),
                "-initrd", WORK / "root/initrd", "-append",
                "root=/dev/vda ro console=ttyS0 quiet net.ifnames=0 mitigations=off"
                " cryptomgr.notests modprobe.blacklist=sym53c8xx,kvm_amd,kvm_intel,ata_piix,"
                "ata_generic,floppy,psmouse,pcspkr"]
