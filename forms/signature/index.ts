export { createSignatureWidget, type SignatureMessages, type SignatureWidgetOptions } from './signature-widget';
