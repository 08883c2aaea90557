#!/bin/sh
# apt-install.sh 'PACKAGES' 'SERVICES': installs the packages, and keeps their services from starting, now or at boot.
set -u
packages=$1
services=${2:-}
export DEBIAN_FRONTEND=noninteractive

# Debian's packages ask this program before they start a service, and 101 means no. A machine's own policy is left as it is.
policy=/usr/sbin/policy-rc.d
if [ -n "$services" ] && [ ! -e $policy ]; then
  trap 'rm -f $policy' EXIT
  trap 'exit 1' HUP INT TERM
  printf '#!/bin/sh\nexit 101\n' >$policy
  chmod 755 $policy
fi

# CI does without manual pages, which take seconds to index.
install() {
  apt-get install -y -qq --no-install-recommends -o DPkg::Lock::Timeout=120 \
    ${CI:+-o 'DPkg::Options::=--path-exclude=/usr/share/man/*'} "$@" >/dev/null
}

apt-get update -qq
# One package that this release lacks must not keep the others out.
install $packages || for package in $packages; do install "$package"; done

for service in $services; do
  systemctl disable --now "$service" || update-rc.d "$service" disable
done >/dev/null 2>&1
exit 0
