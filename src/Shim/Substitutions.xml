<!-- Code of libraries that the native compiler leaves out. -->
<linker>
  <assembly fullname="SharpCompress">
    <!-- This only registers .NET's legacy code pages, whose tables are large. goshim reads names in archives as UTF-8. -->
    <type fullname="SharpCompress.Common.ArchiveEncodingExtensions">
      <method signature="System.Void .cctor()" body="stub" />
    </type>
  </assembly>
</linker>
