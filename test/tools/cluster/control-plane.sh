#!/bin/bash
# The first process inside the cluster's namespaces: its network, the control plane, and the nodes.
source "$(dirname "$0")/settings.sh"
cd "$STATE"

hostname control-plane
mount -t tmpfs tmpfs /run
ip link set lo up
ip link add lan up type bridge
ip address add "$GATEWAY/24" dev lan

# The outside world, as the nodes see it: one registry, and no name that resolves.
echo "nameserver $GATEWAY" >resolv.conf
mount --bind resolv.conf /etc/resolv.conf
printf '%s\n' '. {' 'template ANY ANY {' 'rcode NXDOMAIN' '}' '}' >Corefile
daemon outside-dns coredns
daemon registry node "$SCRIPTS/registry.js" "$STATE" "$GATEWAY"

# The host-path provisioner ignores fsGroup, so its volumes are opened to every user.
mkdir volumes
mount --mkdir --bind volumes /tmp/hostpath_pv
while sleep 0.2; do chmod -f 777 volumes/* || true; done &

daemon door socat UNIX-LISTEN:api.sock,fork,backlog=256 TCP:127.0.0.1:6443,nodelay
daemon etcd etcd --data-dir etcd --unsafe-no-fsync
start_apiserver() {
  daemon apiserver kube-apiserver \
    --etcd-servers http://127.0.0.1:2379 \
    --advertise-address "$GATEWAY" \
    --service-cluster-ip-range 10.96.0.0/16 \
    --authorization-mode Node,RBAC \
    --token-auth-file tokens.csv \
    --client-ca-file ca.crt \
    --tls-cert-file apiserver.crt --tls-private-key-file apiserver.key \
    --service-account-issuer https://kubernetes.default.svc \
    --service-account-key-file service-accounts.key --service-account-signing-key-file service-accounts.key \
    --kubelet-preferred-address-types InternalIP \
    --enable-aggregator-routing \
    --proxy-client-cert-file front-proxy.crt --proxy-client-key-file front-proxy.key \
    --requestheader-client-ca-file ca.crt --requestheader-allowed-names front-proxy \
    --requestheader-username-headers X-Remote-User --requestheader-group-headers X-Remote-Group
}
# A test crashes the API server by making this file.
while start_apiserver; do
  until rm restart-apiserver 2>/dev/null; do sleep 0.5; done
  kill -KILL $!
  wait $! || true
done &
eventually kubectl --kubeconfig system.conf get --raw /readyz

controller=(--kubeconfig system.conf --leader-elect=false --secure-port 0)
daemon scheduler kube-scheduler "${controller[@]}"
daemon controller-manager kube-controller-manager "${controller[@]}" \
  --kube-api-qps 100 --kube-api-burst 200 \
  --root-ca-file ca.crt --service-account-private-key-file service-accounts.key \
  --enable-hostpath-provisioner --flex-volume-plugin-dir "$STATE/flex"

for n in "${NODES[@]}"; do
  ip netns add "node-$n"
  ip link add "node-$n" up master lan type veth peer name eth0 netns "node-$n"
  ip route add "10.244.$n.0/24" via "$LAN.1$n"
  (
    while read -r group; do echo 0 >"$group/node-$n/cgroup.procs"; done <cgroups
    exec ip netns exec "node-$n" unshare --cgroup --uts bash "$SCRIPTS/node.sh" "$n"
  ) &
done
wait
