// Polynomials in one variable.

/** Coefficients, from the constant up. */
export type Polynomial = readonly number[];

/** 1, x, x², … up to the degree: a row of a polynomial fit's design. */
export function powers(x: number, degree: number): number[] {
  const terms = [1];
  for (let i = 0; i < degree; i++) terms.push(terms[i] * x);
  return terms;
}

export function evaluate(polynomial: Polynomial, x: number): number {
  return polynomial.reduceRight((sum, coefficient) => sum * x + coefficient, 0);
}

export function derivative(polynomial: Polynomial, order: number): Polynomial {
  if (order === 0) return polynomial;
  return derivative(
    polynomial.slice(1).map((coefficient, i) => (i + 1) * coefficient),
    order - 1,
  );
}
