using System.Runtime.InteropServices;
using static TailIndex.Native.Boundary;

namespace TailIndex.Native;

/// <summary>
/// What loader.c forwards the functions of tailindex.h to. An exception that left one of these would abort the host.
/// </summary>
internal static unsafe class Exports
{
    private static readonly nint AutoName = Marshal.StringToCoTaskMemUTF8(Backend.Auto.Name);

    [UnmanagedCallersOnly(EntryPoint = "engine_start")]
    public static void Start(delegate* unmanaged<byte*, void> setMessage) => SetMessage = setMessage;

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
            *Cleared(sample, "sample") = Handles.Add(Sized(data, "data").ToSample());
            return Code.Ok;
        }
        catch (Exception exception) { return Fail(exception); }
    }

    [UnmanagedCallersOnly(EntryPoint = "engine_plan_estimate")]
    public static Code PlanEstimate(nint sample, OptionsStruct* options, nint* plan)
    {
        try
        {
            *Cleared(plan, "plan") = Handles.Add(
                new EstimatorPlan(SampleOf(sample), new TailEstimator(SampleOf(sample), OptionsOf(options))));
            return Code.Ok;
        }
        catch (Exception exception) { return Fail(exception); }
    }

    [UnmanagedCallersOnly(EntryPoint = "engine_plan_path")]
    public static Code PlanPath(nint sample, OptionsStruct* options, nint* plan)
    {
        try
        {
            *Cleared(plan, "plan") = Handles.Add(
                new PathTablePlan(SampleOf(sample), new TailPath(SampleOf(sample), OptionsOf(options))));
            return Code.Ok;
        }
        catch (Exception exception) { return Fail(exception); }
    }

    [UnmanagedCallersOnly(EntryPoint = "engine_plan_check")]
    public static Code PlanCheck(nint sample, OptionsStruct* options, CheckStruct* check, nint* plan)
    {
        try
        {
            Cleared(plan, "plan");
            CheckOptions? ties = check is null ? null : Sized(check, "check").ToOptions();
            *plan = Handles.Add(
                new CheckPlan(SampleOf(sample), new TailCheck(SampleOf(sample), OptionsOf(options), ties)));
            return Code.Ok;
        }
        catch (Exception exception) { return Fail(exception); }
    }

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

    [UnmanagedCallersOnly(EntryPoint = "engine_select")]
    public static Code Select(
        nint sample,
        OptionsStruct* options,
        PointsStruct* points,
        CandidatesStruct* candidates,
        SelectionStruct* selection,
        nint monitor)
    {
        try
        {
            ref SelectionStruct room = ref SelectionStruct.Emptied(selection);
            (IProgress<double>? progress, CancellationToken cancellation) = CallMonitor.Of(monitor);
            room.Fill(Selection.Run(
                SampleOf(sample),
                OptionsOf(options),
                points is null ? null : Sized(points, "points").ToPoints(),
                candidates is null ? null : Sized(candidates, "candidates").ToOptions(),
                progress,
                cancellation));
            return Code.Ok;
        }
        catch (Exception exception) { return Fail(exception); }
    }

    [UnmanagedCallersOnly(EntryPoint = "engine_select_rho")]
    public static Code SelectRho(nint sample, OptionsStruct* options, double* rho, nint monitor)
    {
        try
        {
            *NotNull(rho, "rho") =
                SecondOrder.EstimateRho(SampleOf(sample), OptionsOf(options), CallMonitor.Of(monitor).Cancellation);
            return Code.Ok;
        }
        catch (Exception exception) { return Fail(exception); }
    }

    [UnmanagedCallersOnly(EntryPoint = "engine_select_grid")]
    public static Code SelectGrid(nint sample, AxisStruct* grid, nuint dimensions)
    {
        try
        {
            Span<AxisStruct> room = Span(grid, dimensions, "grid");
            IReadOnlyList<GridAxis> axes = Selection.GridFor(SampleOf(sample)).Axes;
            if (room.Length != axes.Count)
                throw new ArgumentException($"dimensions is {dimensions}, but the sample has {axes.Count}.");
            for (int i = 0; i < room.Length; i++)
                room[i] = new AxisStruct { From = axes[i].From, To = axes[i].To, Count = axes[i].Count };
            return Code.Ok;
        }
        catch (Exception exception) { return Fail(exception); }
    }

    private static Sample SampleOf(nint handle) => Handles.Get<Sample>(handle, "sample");

    private static Plan PlanOf(nint handle) => Handles.Get<Plan>(handle, "plan");

    private static EstimateOptions OptionsOf(OptionsStruct* options) => Sized(options, "options").ToOptions();

    /// <summary>The place for a new handle. It is null after a failure, so that freeing it is always right.</summary>
    private static nint* Cleared(nint* place, string name)
    {
        *NotNull(place, name) = 0;
        return place;
    }
}
