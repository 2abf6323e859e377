/** True in the build that the `development` export condition selects. Replaced at build time. */
declare const __DEV__: boolean;
