using System.Runtime;
using System.Runtime.InteropServices;
using static TailIndex.Native.Boundary;

namespace TailIndex.Native;

/// <summary>
/// What loader.c forwards the functions of tailindex.h to. An exception that left one of these would abort the host.
/// </summary>
internal static unsafe partial class Exports
{
    private static readonly nint AutoName = Marshal.StringToCoTaskMemUTF8(Backend.Auto.Name);

    [UnmanagedCallersOnly(EntryPoint = "engine_start")]
    public static void Start(delegate* unmanaged<byte*, void> setMessage)
    {
        SetMessage = setMessage;
        // A guest in another program's process keeps no collector thread running.
        GCSettings.LatencyMode = GCLatencyMode.Batch;
    }

    [UnmanagedCallersOnly(EntryPoint = "engine_backend")]
    public static Code BackendName(nint* name)
    {
        try
        {
            *NotNull(name, "name") = AutoName;
            return Code.Ok;
        }
        catch (Exception exception) { return Fail(exception); }
    }

    [UnmanagedCallersOnly(EntryPoint = "engine_free")]
    public static Code Free(nint handle)
    {
        try
        {
            Handles.Free(handle);
            return Code.Ok;
        }
        catch (Exception exception) { return Fail(exception); }
    }

    [UnmanagedCallersOnly(EntryPoint = "engine_sample_create")]
    public static Code CreateSample(DataStruct* data, nint* sample)
    {
        try
        {
            *Cleared(sample, "sample") = Handles.Add(Widened(data, "data", DataStruct.FirstSize).ToSample());
            return Code.Ok;
        }
        catch (Exception exception) { return Fail(exception); }
    }

    [UnmanagedCallersOnly(EntryPoint = "engine_plan_estimate")]
    public static Code PlanEstimate(nint sample, OptionsStruct* options, nint* plan) =>
        MakePlan(JobKind.Estimate, sample, options, null, plan);

    [UnmanagedCallersOnly(EntryPoint = "engine_plan_path")]
    public static Code PlanPath(nint sample, OptionsStruct* options, nint* plan) =>
        MakePlan(JobKind.Path, sample, options, null, plan);

    [UnmanagedCallersOnly(EntryPoint = "engine_plan_check")]
    public static Code PlanCheck(nint sample, OptionsStruct* options, CheckStruct* check, nint* plan) =>
        MakePlan(JobKind.Check, sample, options, check, plan);

    [UnmanagedCallersOnly(EntryPoint = "engine_plan_columns")]
    public static Code PlanColumns(nint plan, nint* names, nuint* count)
    {
        try
        {
            *NotNull(names, "names") = (nint)PlanOf(plan).Names;
            *NotNull(count, "count") = (nuint)PlanOf(plan).ColumnCount;
            return Code.Ok;
        }
        catch (Exception exception) { return Fail(exception); }
    }

    [UnmanagedCallersOnly(EntryPoint = "engine_plan_rounding")]
    public static Code PlanRounding(nint plan, nint* rounding)
    {
        try
        {
            *NotNull(rounding, "rounding") = (nint)PlanOf(plan).Rounding;
            return Code.Ok;
        }
        catch (Exception exception) { return Fail(exception); }
    }

    [UnmanagedCallersOnly(EntryPoint = "engine_run_point")]
    public static Code RunPoint(nint plan, double* point, nuint dimensions, TableStruct* table)
    {
        try
        {
            ref TableStruct room = ref TableStruct.Emptied(table);
            PlanOf(plan).Run(Span(point, dimensions, "point"), ref room);
            return Code.Ok;
        }
        catch (Exception exception) { return Fail(exception); }
    }

    [UnmanagedCallersOnly(EntryPoint = "engine_run")]
    public static Code Run(nint plan, PointsStruct* points, TableStruct* table, nint monitor)
    {
        try
        {
            ref TableStruct room = ref TableStruct.Emptied(table);
            (IProgress<double>? progress, CancellationToken cancellation) = CallMonitor.Of(monitor);
            PlanOf(plan).Run(Sized(points, "points").ToPoints(), ref room, progress, cancellation);
            return Code.Ok;
        }
        catch (Exception exception) { return Fail(exception); }
    }

    [UnmanagedCallersOnly(EntryPoint = "engine_monitor_create")]
    public static Code CreateMonitor(nint* monitor)
    {
        try
        {
            *Cleared(monitor, "monitor") = Handles.Add(new CallMonitor());
            return Code.Ok;
        }
        catch (Exception exception) { return Fail(exception); }
    }

    [UnmanagedCallersOnly(EntryPoint = "engine_monitor_cancel")]
    public static Code Cancel(nint monitor)
    {
        try
        {
            Handles.Get<CallMonitor>(monitor, "monitor").Cancel();
            return Code.Ok;
        }
        catch (Exception exception) { return Fail(exception); }
    }

    [UnmanagedCallersOnly(EntryPoint = "engine_monitor_progress")]
    public static Code Progress(nint monitor, double* share)
    {
        try
        {
            *NotNull(share, "share") = Handles.Get<CallMonitor>(monitor, "monitor").Share;
            return Code.Ok;
        }
        catch (Exception exception) { return Fail(exception); }
    }

    private static Code MakePlan(JobKind kind, nint sample, OptionsStruct* options, CheckStruct* check, nint* plan)
    {
        try
        {
            *Cleared(plan, "plan") = Handles.Add(Plan.For(kind, SampleOf(sample), OptionsOf(options), TiesOf(check)));
            return Code.Ok;
        }
        catch (Exception exception) { return Fail(exception); }
    }

    private static Sample SampleOf(nint handle) => Handles.Get<Sample>(handle, "sample");

    private static Plan PlanOf(nint handle) => Handles.Get<Plan>(handle, "plan");

    private static EstimateOptions OptionsOf(OptionsStruct* options) =>
        Widened(options, "options", OptionsStruct.FirstSize).ToOptions();

    private static CheckOptions? TiesOf(CheckStruct* check) => check is null ? null : Sized(check, "check").ToOptions();

    private static Points? PointsOrNull(PointsStruct* points) =>
        points is null ? null : Sized(points, "points").ToPoints();

    /// <summary>The place for a new handle. It is null after a failure, so that freeing it is always right.</summary>
    private static nint* Cleared(nint* place, string name)
    {
        *NotNull(place, name) = 0;
        return place;
    }
}
