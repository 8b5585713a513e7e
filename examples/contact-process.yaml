# A model of your own, and a search for its critical point, which is known to be 3.2978.
model: ./contact-process.ts
search: { between: [2.5, 4], tolerance: 0.005 }
