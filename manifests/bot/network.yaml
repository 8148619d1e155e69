# In Socket Mode the bot only dials out, so nothing needs a way in.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata: { name: outbound-only }
spec:
  podSelector: {}
  policyTypes: [Ingress, Egress]
  egress:
    # DNS, then Slack and the API server. A policy can name none of them in a way that fits every cluster.
    - ports:
        [
          { port: 53, protocol: UDP },
          { port: 53, protocol: TCP },
          { port: 5353, protocol: UDP },
          { port: 5353, protocol: TCP },
        ]
    - ports: [{ port: 443 }, { port: 6443 }, { port: 8443 }, { port: 16443 }]
