repo:
  namespace: roundtree
  api: v2.0
