// This empty file replaces the theme's 1.5 MB script, which redraws icons that its fonts already show.
