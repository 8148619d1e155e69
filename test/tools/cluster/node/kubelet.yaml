apiVersion: kubelet.config.k8s.io/v1beta1
kind: KubeletConfiguration
clusterDomain: cluster.local
clusterDNS: [10.96.0.10]
cgroupDriver: cgroupfs
failCgroupV1: false
volumePluginDir: "@HOME@/flex"

# Zero leaves the machine's own limits as they are.
oomScoreAdj: 0
maxOpenFiles: 0

# The disk is the machine's, so how full it is says nothing about the node.
imageGCHighThresholdPercent: 100
evictionHard: { memory.available: 100Mi }
evictionPressureTransitionPeriod: 10s

# Only the cluster's private network reaches the kubelet.
authentication: { anonymous: { enabled: true }, webhook: { enabled: false } }
authorization: { mode: AlwaysAllow }
