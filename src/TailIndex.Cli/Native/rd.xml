<!--
  PureHDF makes these generic methods by reflection, for the types that Hdf5File and Hdf5Variable read, so the compiler
  must be told of them. The names are private: after updating PureHDF, run tests/packaging/run, which reads every kind
  of NetCDF-4 variable with the native command.
-->
<Directives>
  <Application>
    <Assembly Name="PureHDF">
      <Type Name="PureHDF.VOL.Native.NativeDataset">
        <Method Name="ReadCoreLevel1_Generic">
          <GenericArgument Name="System.Byte[]" />
          <GenericArgument Name="System.Byte" />
        </Method>
        <Method Name="ReadCoreLevel1_Generic">
          <GenericArgument Name="System.Int16[]" />
          <GenericArgument Name="System.Int16" />
        </Method>
        <Method Name="ReadCoreLevel1_Generic">
          <GenericArgument Name="System.Int32[]" />
          <GenericArgument Name="System.Int32" />
        </Method>
        <Method Name="ReadCoreLevel1_Generic">
          <GenericArgument Name="System.Int64[]" />
          <GenericArgument Name="System.Int64" />
        </Method>
        <Method Name="ReadCoreLevel1_Generic">
          <GenericArgument Name="System.String[]" />
          <GenericArgument Name="System.String" />
        </Method>
        <Method Name="ReadCoreLevel1_Generic">
          <GenericArgument Name="System.String" />
          <GenericArgument Name="System.String" />
        </Method>
      </Type>
      <Type Name="PureHDF.VOL.Native.NativeAttribute">
        <Method Name="ReadCoreLevel1_generic">
          <GenericArgument Name="System.Byte[]" />
          <GenericArgument Name="System.Byte" />
        </Method>
        <Method Name="ReadCoreLevel1_generic">
          <GenericArgument Name="System.Int16[]" />
          <GenericArgument Name="System.Int16" />
        </Method>
        <Method Name="ReadCoreLevel1_generic">
          <GenericArgument Name="System.Int32[]" />
          <GenericArgument Name="System.Int32" />
        </Method>
        <Method Name="ReadCoreLevel1_generic">
          <GenericArgument Name="System.Int64[]" />
          <GenericArgument Name="System.Int64" />
        </Method>
        <Method Name="ReadCoreLevel1_generic">
          <GenericArgument Name="System.String[]" />
          <GenericArgument Name="System.String" />
        </Method>
        <Method Name="ReadCoreLevel1_generic">
          <GenericArgument Name="System.String" />
          <GenericArgument Name="System.String" />
        </Method>
        <Method Name="ReadCoreLevel1_generic">
          <GenericArgument Name="PureHDF.VOL.Native.NativeObjectReference1[][], PureHDF" />
          <GenericArgument Name="PureHDF.VOL.Native.NativeObjectReference1[], PureHDF" />
        </Method>
      </Type>
      <Type Name="PureHDF.VOL.Native.DatatypeMessage">
        <Method Name="GetDecodeInfoForUnmanagedMemory"><GenericArgument Name="System.Byte" /></Method>
        <Method Name="GetDecodeInfoForUnmanagedMemory"><GenericArgument Name="System.Int16" /></Method>
        <Method Name="GetDecodeInfoForUnmanagedMemory"><GenericArgument Name="System.Int32" /></Method>
        <Method Name="GetDecodeInfoForUnmanagedMemory"><GenericArgument Name="System.Int64" /></Method>
        <Method Name="GetDecodeInfoForUnmanagedMemory">
          <GenericArgument Name="PureHDF.VOL.Native.NativeObjectReference1, PureHDF" />
        </Method>
        <Method Name="GetDecodeInfoForUnmanagedElement"><GenericArgument Name="System.Byte" /></Method>
        <Method Name="GetDecodeInfoForUnmanagedElement"><GenericArgument Name="System.Int16" /></Method>
        <Method Name="GetDecodeInfoForUnmanagedElement"><GenericArgument Name="System.Int32" /></Method>
        <Method Name="GetDecodeInfoForUnmanagedElement"><GenericArgument Name="System.Int64" /></Method>
        <Method Name="GetDecodeInfoForUnmanagedElement">
          <GenericArgument Name="PureHDF.VOL.Native.NativeObjectReference1, PureHDF" />
        </Method>
        <Method Name="BuildVariableLengthSequenceUnmanagedDecoder"><GenericArgument Name="System.Byte" /></Method>
        <Method Name="BuildVariableLengthSequenceUnmanagedDecoder">
          <GenericArgument Name="PureHDF.VOL.Native.NativeObjectReference1, PureHDF" />
        </Method>
      </Type>
      <Type Name="PureHDF.VOL.Native.NativeObjectReference1" Dynamic="Required All" MarshalStructure="Required All" />
    </Assembly>
    <Assembly Name="System.Private.CoreLib">
      <Type Name="System.Runtime.CompilerServices.RuntimeHelpers">
        <Method Name="IsReferenceOrContainsReferences"><GenericArgument Name="System.Byte" /></Method>
        <Method Name="IsReferenceOrContainsReferences"><GenericArgument Name="System.Int16" /></Method>
        <Method Name="IsReferenceOrContainsReferences"><GenericArgument Name="System.Int32" /></Method>
        <Method Name="IsReferenceOrContainsReferences"><GenericArgument Name="System.Int64" /></Method>
        <Method Name="IsReferenceOrContainsReferences"><GenericArgument Name="System.String" /></Method>
        <Method Name="IsReferenceOrContainsReferences">
          <GenericArgument Name="PureHDF.VOL.Native.NativeObjectReference1, PureHDF" />
        </Method>
        <Method Name="IsReferenceOrContainsReferences">
          <GenericArgument Name="PureHDF.VOL.Native.NativeObjectReference1[], PureHDF" />
        </Method>
      </Type>
    </Assembly>
  </Application>
</Directives>
