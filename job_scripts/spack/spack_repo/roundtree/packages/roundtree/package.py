"""The Spack recipe. It builds the last commit of the clone that holds it."""

from pathlib import Path

from spack.package import conflicts, depends_on, extends, variant, version
from spack_repo.builtin.build_systems.cmake import CMakePackage


class Roundtree(CMakePackage):  # type: ignore[misc]
    """Finds the order in which MPI reductions add, measures their rounding error, and gives exact sums."""

    git = Path(__file__).resolve().parents[6].as_uri()

    version("main", branch="main")

    variant("mpi", default=True, description="Build roundtree-mpi, the audit and the global sums")
    variant("fortran", default=False, when="+mpi", description="Build the Fortran module")
    variant("python", default=False, description="Install the Python package")

    depends_on("c", type="build")
    depends_on("fortran", type="build", when="+fortran")
    depends_on("cmake@3.18:", type="build")
    depends_on("random123", type="build")
    depends_on("jansson")
    depends_on("elfutils")
    depends_on("zlib-api")
    depends_on("mpi@3:", when="+mpi")
    depends_on("hwloc@2:", when="+mpi")

    extends("python@3.9:", when="+python")
    depends_on("py-numpy@1.21:", type="run", when="+python")
    depends_on("py-mpi4py", type="run", when="+python+mpi")

    for platform in ("darwin", "windows", "freebsd"):
        conflicts(f"platform={platform}", msg="roundtree needs Linux")

    def cmake_args(self) -> list[str]:
        arguments: list[str] = [
            self.define_from_variant("ROUNDTREE_MPI", "mpi"),
            self.define_from_variant("ROUNDTREE_PYTHON", "python"),
            self.define("ROUNDTREE_FORTRAN", self.spec.satisfies("+fortran")),
        ]
        if self.spec.satisfies("+mpi"):
            arguments.append(self.define("MPI_C_COMPILER", self.spec["mpi"].mpicc))
        if self.spec.satisfies("+fortran"):
            arguments.append(self.define("MPI_Fortran_COMPILER", self.spec["mpi"].mpifc))
        return arguments
