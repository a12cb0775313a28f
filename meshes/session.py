"""Gmsh's process-wide state, held for the length of one mesh."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import ModuleType

from meshes.host import host_as_it_was

DEBIAN_PACKAGES = "libglu1-mesa libgl1 libgomp1 libxcursor1 libxft2 libxinerama1 libxrender1 libfontconfig1"
FEDORA_PACKAGES = "mesa-libGLU mesa-libGL libgomp libXcursor libXft libXinerama libXrender fontconfig"

# Every option that shapes a transfinite, extruded mesh. A borrowed session may have changed any of them.
_OPTIONS = {
    "General.Terminal": 0,
    "General.AbortOnError": 2,
    "Geometry.AutoCoherence": 0,  # merging the patches' common sides takes longer than meshing them twice
    "Geometry.Tolerance": 1e-8,
    "Geometry.ExtrudeReturnLateralEntities": 1,
    "Mesh.ElementOrder": 1,
    "Mesh.Smoothing": 0,
    "Mesh.SubdivisionAlgorithm": 0,
    "Mesh.RecombineAll": 0,
    "Mesh.RecombinationAlgorithm": 1,
    "Mesh.Recombine3DAll": 0,
    "Mesh.FlexibleTransfinite": 0,
    "Mesh.MeshSizeFactor": 1,
    "Mesh.MeshOnlyVisible": 0,
    "Mesh.MeshOnlyEmpty": 0,
    "Mesh.MinimumLineNodes": 2,
    "Mesh.LcIntegrationPrecision": 1e-9,
    "Mesh.ToleranceEdgeLength": 0,
    "Mesh.Algorithm": 6,
    "Mesh.Algorithm3D": 1,
    "Mesh.HighOrderOptimize": 0,
    "Mesh.OptimizeNetgen": 0,
    "Mesh.NbPartitions": 0,
    "Mesh.Format": 10,
}

_lock = threading.Lock()


class GmshUnavailableError(OSError):
    """Gmsh's own library, or one that it links to, cannot be loaded."""


@contextmanager
def gmsh_model() -> Iterator[ModuleType]:
    """An empty Gmsh model. A session that the caller's program has open is left as it was."""
    try:
        import gmsh
    except ImportError:
        raise GmshUnavailableError(
            "Gmsh is not installed, as pip has none for ARM Linux. Install python-gmsh from conda-forge."
        ) from None
    except OSError as error:
        raise GmshUnavailableError(
            f"Gmsh cannot start ({error}). It needs system libraries even with no screen. "
            f"Debian or Ubuntu: sudo apt-get install {DEBIAN_PACKAGES}. "
            f"Fedora: sudo dnf install {FEDORA_PACKAGES}."
        ) from None
    with _lock, host_as_it_was():
        borrowed = gmsh.isInitialized()
        if not borrowed:
            # The default installs a signal handler, which fails off the main thread and keeps Ctrl-C.
            gmsh.initialize(readConfigFiles=False, interruptible=False)
        saved = {name: gmsh.option.getNumber(name) for name in _OPTIONS}
        current = gmsh.model.getCurrent()
        try:
            for name, value in _OPTIONS.items():
                gmsh.option.setNumber(name, value)
            gmsh.model.add("coldbore")
            yield gmsh
        finally:
            if borrowed:
                gmsh.model.remove()
                gmsh.model.setCurrent(current)
                for name, value in saved.items():
                    gmsh.option.setNumber(name, value)
            else:
                gmsh.finalize()
