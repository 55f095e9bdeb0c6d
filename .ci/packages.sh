# Sourced by the scripts beside it.

as_root=()
[ "$(id -u)" = 0 ] || as_root=(sudo)

# What a window needs, and what drives it in the tests.
graphics=(
    libegl1 libegl-mesa0 libgl1 libglx-mesa0 libgl1-mesa-dri
    libx11-xcb1 libxcursor1 libxi6 libxkbcommon-x11-0 xvfb xdotool x11-xkb-utils
)

# Installs the named Debian packages, unless they are all there.
need() {
    local installed
    installed=$(dpkg-query -W -f '${db:Status-Status}\n' "$@" 2>/dev/null | grep -cx installed || true)
    if [ "$installed" -lt $# ]; then
        "${as_root[@]}" apt-get update -qq
        "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
            apt-get install -y -qq --no-install-recommends "$@"
    fi
}
