import {
  messageOf,
  type NumberParameter,
  type Parameter,
  readValue,
  type Value,
} from '@episweep/model';
import { element } from '@episweep/report/browser';

/**
 * The three elements of the panel for one parameter: its name, a slider, and a field to type its
 * value in. `given` holds the parameter's values in the campaign. `change` is called with undefined
 * when an optional parameter is left empty.
 */
export function controlFor(
  name: string,
  parameter: Parameter,
  given: readonly Value[],
  change: (value: Value | undefined) => void,
): HTMLElement[] {
  const id = `value-${name}`;
  const label = element('label', { htmlFor: id, title: parameter.description }, name);
  const [value] = given;
  if (parameter.type === 'choice') {
    const options = parameter.choices.map((choice) =>
      element('option', { selected: choice === value }, choice),
    );
    const menu = element('select', { id, onchange: () => change(menu.value) }, ...options);
    return [label, menu, element('span')];
  }
  if (!('min' in parameter)) {
    const box = element('input', {
      id,
      type: 'checkbox',
      checked: value === true,
      onchange: () => change(box.checked),
    });
    return [label, element('span', {}, box), element('span')];
  }

  const field = element('input', {
    id,
    value: String(value ?? ''),
    placeholder: 'default',
    inputMode: 'decimal',
  });
  const slider = element('input', { type: 'range', name, ariaLabel: name });
  field.onchange = (): void => {
    const isEmpty = field.value.trim() === '' && parameter.optional;
    let typed = NaN;
    try {
      if (!isEmpty) typed = readTyped(field.value, name, parameter);
      field.setCustomValidity('');
    } catch (error) {
      field.setCustomValidity(messageOf(error).replace(/^: /, ''));
    }
    if (!field.reportValidity()) return;
    if (!isEmpty) {
      field.value = String(typed);
      if (typed < Number(slider.min) || typed > Number(slider.max)) setSliderRange(slider, [typed]);
      slider.value = field.value;
    }
    change(isEmpty ? undefined : typed);
  };
  slider.oninput = (): void => {
    // A parameter that must be above 0 stops one step short of it.
    const slid = Math.max(
      parameter.min > 0 ? Number(slider.step) : -Infinity,
      Number(slider.value),
    );
    field.value = String(slid);
    change(slid);
  };
  // A setting such as the solver's step or tolerance has no slider, and is only typed.
  if (parameter.optional || parameter.when) return [label, element('span'), field];
  setSliderRange(slider, given.map(Number));
  return [label, slider, field];
}

/** Reads a typed number as a campaign file would, but also accepts a decimal comma. */
function readTyped(text: string, name: string, parameter: NumberParameter): number {
  if (/^\s*[1-9]\d{0,2}[.,]000\s*$|^\s*[1-9]\d{0,2},\d{3}\s*$/.test(text))
    throw new Error(
      `${text} could mean thousands or decimals. Write ${text.replace(/[.,]/, '')}, or ${Number(text.replace(',', '.'))}.`,
    );
  return Number(
    readValue({ kind: 'scalar', place: '', text: text.replace(',', '.') }, name, parameter),
  );
}

/** A swept parameter slides over its sweep, and a fixed one from 0 to about three times its value. */
function setSliderRange(slider: HTMLInputElement, values: readonly number[]): void {
  const ends = values.length > 1 ? values : [0, 3 * values[0] || 1];
  const [low, high] = [Math.min, Math.max].map((pick) => ends.reduce((a, b) => pick(a, b)));
  // A power of ten that gives the slider between 100 and 1,000 positions.
  const step = Number(`1e${Math.floor(Math.log10(high - low)) - 2}`);
  const roundToStep = (value: number, round: (x: number) => number): string =>
    String(Number((round(value / step) * step).toPrecision(12)));
  Object.assign(slider, {
    min: roundToStep(low, Math.floor),
    max: roundToStep(high, Math.ceil),
    step: String(step),
  });
  slider.value = String(values[0]);
}
