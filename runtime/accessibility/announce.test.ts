// @vitest-environment happy-dom
import { createRoot, useAnnounce } from 'haversack';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => {
  vi.useRealTimers();
  document.body.replaceChildren();
});

const lines = (region: string) => [...document.querySelectorAll(`${region} > *`)].map((line) => line.textContent);

it('adds each message, also a repeated one, as text to a region that was there first', () => {
  const announce = useAnnounce();
  announce('<b>Saved</b>');
  announce('<b>Saved</b>');
  announce('Signed out', 'assertive');
  expect([document.querySelectorAll('[aria-live]').length, lines('[aria-live]')]).toEqual([2, []]);
  vi.advanceTimersByTime(100);
  expect(lines('[aria-live=polite]')).toEqual(['<b>Saved</b>', '<b>Saved</b>']);
  expect(lines('[aria-live=assertive]')).toEqual(['Signed out']);
  vi.runAllTimers();
  expect(lines('[aria-live]')).toEqual([]);
});

it('still reads the last words of an owner that ends, leaves no timer, and clears them with the next message', () => {
  createRoot((dispose) => [useAnnounce()('Saved'), dispose()]);
  expect([lines('[aria-live]'), vi.getTimerCount()]).toEqual([['Saved'], 0]);
  vi.advanceTimersByTime(8000);
  useAnnounce()('Next');
  vi.advanceTimersByTime(100);
  expect(lines('[aria-live]')).toEqual(['Next']);
});

it('speaks inside the dialog that has the focus, and outside once that has closed', () => {
  document.body.innerHTML = '<dialog open><input></dialog>';
  document.querySelector('input')!.focus();
  const announce = useAnnounce();
  announce('Inside');
  vi.advanceTimersByTime(100);
  announce('Saved');
  document.querySelector('dialog')!.close();
  vi.advanceTimersByTime(200);
  expect([lines('dialog > [aria-live]'), lines('body > [aria-live]')]).toEqual([['Inside'], ['Saved']]);
});
