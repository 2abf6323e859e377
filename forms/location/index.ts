export { createLocationWidget, type LocationMessages, type LocationWidgetOptions } from './location-widget';
