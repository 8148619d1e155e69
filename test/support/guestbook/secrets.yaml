# At install, each empty value and each {generated} gets one shared random password.
# Write only test values here. An admin can supply a real Secret of the same name in the sandbox,
# with the label kubedrill.io/keep=true.
apiVersion: v1
kind: Secret
metadata:
  name: redis-auth
stringData:
  password: ""
