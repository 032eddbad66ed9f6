"""Generate the Python stubs of the contract, into the SDK or into the folder given."""

import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def generate(out: Path) -> None:
    protos = sorted(path.relative_to(ROOT / "proto").as_posix() for path in (ROOT / "proto").rglob("*.proto"))
    outputs = [f"--{plugin}_out={out}" for plugin in ("python", "pyi", "grpc_python")]
    command = [sys.executable, "-m", "grpc_tools.protoc", "-I.", *outputs, *protos]
    subprocess.run(command, cwd=ROOT / "proto", check=True)
    for stub in (out / "gridwright" / "v1").glob("*_pb2_grpc.py"):
        if stub.name != "service_pb2_grpc.py":  # The other files define no service.
            stub.unlink()


if __name__ == "__main__":
    generate(Path(sys.argv[1]).resolve() if len(sys.argv) > 1 else ROOT / "sdk")
