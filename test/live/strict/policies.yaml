# What a platform team enforces in the namespaces that it hands out.
apiVersion: admissionregistration.k8s.io/v1
kind: MutatingAdmissionPolicy
metadata: { name: platform-assigns-user }
spec:
  reinvocationPolicy: Never
  matchConstraints:
    namespaceSelector: { matchLabels: { platform.example/tier: strict } }
    resourceRules:
      - { apiGroups: [""], apiVersions: [v1], operations: [CREATE], resources: [pods] }
  matchConditions:
    - { name: names-no-user, expression: "!object.spec.?securityContext.?runAsUser.hasValue()" }
  mutations:
    - patchType: ApplyConfiguration
      applyConfiguration:
        expression: >-
          Object{spec: Object.spec{securityContext: Object.spec.securityContext{runAsUser: 1000680000, fsGroup: 1000680000}}}
---
apiVersion: admissionregistration.k8s.io/v1
kind: MutatingAdmissionPolicyBinding
metadata: { name: platform-assigns-user }
spec: { policyName: platform-assigns-user }
---
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicy
metadata: { name: platform-rules }
spec:
  matchConstraints:
    namespaceSelector: { matchLabels: { platform.example/tier: strict } }
    resourceRules:
      - { apiGroups: [""], apiVersions: [v1], operations: [CREATE], resources: [pods] }
  variables:
    - { name: containers, expression: "object.spec.containers + object.spec.?initContainers.orValue([])" }
  validations:
    - message: runAsUser must be the one that the platform assigns
      reason: Forbidden
      expression: object.spec.?securityContext.?runAsUser.orValue(0) == 1000680000
    - message: images must come from registry.example
      reason: Forbidden
      expression: variables.containers.all(c, c.image.startsWith('registry.example/'))
---
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicyBinding
metadata: { name: platform-rules }
spec: { policyName: platform-rules, validationActions: [Deny] }
