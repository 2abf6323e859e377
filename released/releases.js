/** Every commit of main that was released, oldest first. */
export const RELEASES = [{ version: '0.1.0', commit: '904551d0576b4104b9c7c99411dcab949673bfb8' }];
