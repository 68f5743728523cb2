<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-wearout">
    <comment>Wearout project</comment>
    <icon name="wearout"/>
    <glob pattern="*.wearout"/>
  </mime-type>
</mime-info>
