"""The functions behind `import lv`."""
