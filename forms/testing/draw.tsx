import { mount } from 'haversack';
import { createFormFromSchema, SchemaForm } from 'haversack/forms/zod';
import { onTestFinished } from 'vitest';

export const settle = () => new Promise((resolve) => setTimeout(resolve));

export function enter(control: any, value: string | boolean) {
  control[typeof value === 'boolean' ? 'checked' : 'value'] = value;
  control.dispatchEvent(new Event('input', { bubbles: true }));
}

/** Draws a schema form, and works it as a person would. */
export function draw(schema: any, options: any = {}, props: any = {}) {
  const form: any = createFormFromSchema(schema, options);
  const sent: any[] = [];
  const { element, dispose } = mount(
    <SchemaForm form={form} onSubmit={(output) => sent.push(output)} {...props} />,
    document.body,
  );
  onTestFinished(dispose);
  const all = (selector: string): any[] => [...element.querySelectorAll(selector)];
  const control = (name: string) => all(`[name="${name}"]`)[0];
  const texts = (selector: string) => all(selector).map((each) => each.textContent.trim());
  return {
    form,
    element,
    dispose,
    all,
    control,
    texts,
    type: (name: string, value: string | boolean) => enter(control(name), value),
    tick: (name: string, option: string, isOn = true) => enter(all(`[name="${name}"][value="${option}"]`)[0], isOn),
    press: (name: string) =>
      all('button')
        .find((each) => (each.getAttribute('aria-label') ?? each.textContent) === name)
        .click(),
    /** Resolves to what the handler got or, if it was not called, to the errors. */
    async submit() {
      element.dispatchEvent(new Event('submit', { cancelable: true }));
      await settle();
      return sent.length > 0 ? sent.pop() : { errors: form.errors() };
    },
  };
}
