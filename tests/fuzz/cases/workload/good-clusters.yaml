type: growth-transform
neurons: 9
clusters: [{width: 50, overlap: 10%}, {width: 40, density: 30}]
