// esbuild gathers these into a style sheet beside each script.
declare module '*.css';
