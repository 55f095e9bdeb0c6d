# Source this to draw with Mesa 26 or later from conda-forge, and leave the machine's own Mesa alone.
# Run it from the root of the checkout. It needs micromamba.

mesa=$PWD/target/current-mesa
if [ ! -e "$mesa/share/glvnd/egl_vendor.d/50_mesa.json" ]; then
    micromamba create --quiet --yes --prefix "$mesa" --channel conda-forge 'mesalib>=26' libegl libgl
fi
export LD_LIBRARY_PATH=$mesa/lib __EGL_VENDOR_LIBRARY_FILENAMES=$mesa/share/glvnd/egl_vendor.d/50_mesa.json
# Two versions of Mesa that share one shader cache can crash each other.
export MESA_SHADER_CACHE_DIR=$mesa/shader-cache
