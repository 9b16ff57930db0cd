import { setTimeout as sleep } from 'node:timers/promises';

/** Whether the provider at PAYMENTS_URL takes the amount, in cents. Without one, every payment goes through. */
export async function charge(reference: string, amount: number): Promise<boolean> {
  const provider = process.env.PAYMENTS_URL;
  if (provider === undefined) return sleep(20, true);
  const response = await fetch(`${provider}/charges`, {
    method: 'POST',
    headers: { 'Content-Type': 'application/json' },
    body: JSON.stringify({ reference, amount, currency: 'EUR' }),
  }).catch(() => undefined);
  return response?.ok ?? false;
}
