"""The Debian packages, unpacked away from the checkout."""

import re
import shutil
from pathlib import Path

import pytest
from harness import BIN, BUILD, SOURCE, UNPLUGGED, eventually, run, sensors

SERVICES = ["vitalsd", "vitals-ward"]


@pytest.fixture(scope="module")
def packages(tmp_path_factory):
    folder = tmp_path_factory.mktemp("packages")
    run("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", folder)
    return {file.name.split("_")[0]: file for file in folder.glob("*.deb")}


@pytest.fixture(scope="module")
def root(packages, tmp_path_factory):
    folder = tmp_path_factory.mktemp("root")
    for package in packages.values():
        run("dpkg-deb", "--extract", package, folder)
    return folder


def field(package, name):
    return run("dpkg-deb", "--field", package, name).stdout.strip()


def test_each_package_asks_for_what_it_needs_and_no_more(packages):
    assert sorted(packages) == ["libvitals-dev", "vitals-camera", "vitals-ward", "vitalsd"]
    needs = {name: field(package, "Depends") for name, package in packages.items()}
    for library in ("libmosquitto1", "libsystemd0", "libgrpc++", "libfftw3", "libasound2"):
        assert library in needs["vitalsd"]
    assert "libgrpc++" in needs["vitals-ward"] and "libasound2" not in needs["vitals-ward"]
    assert [name for name in needs if "opencv" in needs[name]] == ["vitals-camera"]


def test_every_program_tells_the_packages_version(packages, root):
    programs = sorted((root / "usr/bin").iterdir())
    assert [p.name for p in programs] == sorted(p.name for p in BIN.glob("vitals*"))
    version = field(packages["vitalsd"], "Version")
    for program in programs:
        assert run(program, "--version").stdout == f"{program.name} {version}\n"


@pytest.mark.parametrize("name", SERVICES)
def test_a_service_has_a_valid_unit_and_keeps_its_settings(packages, root, tmp_path, name):
    settings = run("dpkg-deb", "--info", packages[name], "conffiles").stdout.strip()
    run(root / "usr/bin" / name, "--check", "--config", f"{root}{settings}")

    text = (root / f"usr/lib/systemd/system/{name}.service").read_text()
    assert f"ExecStart=/usr/bin/{name} --config {settings}\n" in text
    unit = tmp_path / f"{name}.service"
    unit.write_text(text.replace("=/usr/bin/", f"={root}/usr/bin/"))
    verdict = run("systemd-analyze", "verify", unit)
    assert verdict.stdout + verdict.stderr == ""
    run("systemd-analyze", "security", "--offline=true", "--threshold=20", unit)


def test_what_the_example_comments_out_is_valid_too(root, tmp_path):
    example = (root / "etc/vitalsd/vitalsd.yaml").read_text()
    (tmp_path / "all.yaml").write_text(re.sub(r"(?m)^#(?=\S|  )", "", example))
    verdict = run(root / "usr/bin/vitalsd", "--check", "--config", tmp_path / "all.yaml")
    assert "3 sensors" in verdict.stdout


def test_it_does_the_main_job(root, room):
    room.bin = root / "usr/bin"
    room.start(room.bin / "vitals-sim", "x4m03", "--link", "radar", "--speed", "8").prints("X4M03")
    room.start_daemon(sensors("{id: radar, bed: bed, x4m03: {device: radar}}"))
    watch = room.start(room.bin / "vitalsctl", "--server", room.server, "watch")
    assert watch.prints(r"bed +occupied +(6[3-9]|7[0-3]) \(\d+ %\) +1[2-6] .*simulation")


def test_outside_programs_build_on_the_libraries(root, room):
    project = shutil.copytree(Path(__file__).parent / "outside", room.folder / "outside")
    # No installed header may lean on one that is not installed.
    headers = root / "usr/include/vitals"
    for header in headers.rglob("*.h"):
        for included in re.findall(r'#include "(.*)"', header.read_text()):
            assert (headers / included).exists(), f"{header} includes {included}"
    for file in (root / "usr/lib").rglob("*.cmake"):
        assert str(SOURCE) not in file.read_text() and str(BUILD) not in file.read_text()

    build = room.folder / "build"
    run("cmake", "-S", project, "-B", build, "-G", "Ninja", f"-DCMAKE_PREFIX_PATH={root}/usr")
    run("cmake", "--build", build)
    assert run(build / "own_stage").stdout == "15 breaths a minute, 40 tenths of a second apart\n"
    room.start_daemon(sensors(UNPLUGGED))
    eventually(lambda: run(build / "print_beds", room.server).stdout ==
               "unplugged: VITAL_STATUS_SENSOR_OFFLINE\n")
