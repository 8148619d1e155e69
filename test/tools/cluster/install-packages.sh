#!/bin/bash
# Installs what is missing of debian-packages.txt. Only the packages' files are needed, so their servers are not started,
# now or at the next boot. A package that is already there is left as it is.
source "$(dirname "$0")/settings.sh"
POLICY=/usr/sbin/policy-rc.d

missing=()
while read -r package; do
  # A removed package is still listed while its configuration is there.
  [[ $(dpkg -s "$package" 2>/dev/null) == *"ok installed"* ]] || missing+=("$package")
done <"$SCRIPTS/debian-packages.txt"
((${#missing[@]})) || exit 0

# Debian asks this program before it starts a service, and 101 means no. A machine's own policy is not replaced.
if [ ! -e $POLICY ]; then
  trap 'rm $POLICY' EXIT
  printf '#!/bin/sh\nexit 101\n' >$POLICY
  chmod +x $POLICY
fi

apt-get update -qq
DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
for package in "${missing[@]}"; do
  [ ! -e "/etc/init.d/$package" ] || update-rc.d "$package" disable
done
