using System.Runtime.InteropServices;
using static TailIndex.Native.Boundary;

namespace TailIndex.Native;

/// <summary>The functions that fit a risk model and report its record.</summary>
internal static unsafe partial class Exports
{
    [UnmanagedCallersOnly(EntryPoint = "engine_plan_risk")]
    public static Code PlanRisk(nint sample, RiskOptionsStruct* options, nint* plan, nint monitor)
    {
        try
        {
            Cleared(plan, "plan");
            ref RiskOptionsStruct given = ref Sized(options, "options");
            (IProgress<double>? progress, CancellationToken cancellation) = CallMonitor.Of(monitor);
            RiskModel model = given.Fitted == 0
                ? RiskModel.Fit(SampleOf(sample), given.ToOptions(), progress, cancellation)
                : FitOf(given.Fitted, SampleOf(sample)).WithMeasures(given.ToOptions().Measures);
            if (given.Grid is not null && model.DefaultPoints is Grid grid) AxisStruct.Write(grid, given.Grid);
            *plan = Handles.Add(new RiskPlan(SampleOf(sample), model));
            return Code.Ok;
        }
        catch (Exception exception) { return Fail(exception); }
    }

    [UnmanagedCallersOnly(EntryPoint = "engine_plan_record")]
    public static Code PlanRecord(nint plan, HeldOutStruct* record, nuint capacity, nuint* count)
    {
        try
        {
            IReadOnlyList<HeldOutCount> counts = Handles.Get<RiskPlan>(plan, "risk plan").Model.Record;
            *NotNull(count, "count") = (nuint)counts.Count;
            Span<HeldOutStruct> room = Span(record, capacity, "record");
            for (int i = 0; i < Math.Min(counts.Count, room.Length); i++) record[i].Fill(counts[i]);
            return Code.Ok;
        }
        catch (Exception exception) { return Fail(exception); }
    }

    private static RiskModel FitOf(nint handle, Sample sample)
    {
        RiskPlan fitted = Handles.Get<RiskPlan>(handle, "risk plan");
        return fitted.Sample == sample
            ? fitted.Model
            : throw new ArgumentException("options->fitted was fitted to another sample.");
    }
}

internal unsafe struct RiskOptionsStruct
{
    public nuint Size;
    public MeasureStruct* Measures;
    public nuint MeasuresCount;
    public double PerYear;
    public double* Time;
    public nuint TimeCount;
    public int* Over;
    public double Level;
    public int Seed, Threads;
    public nint Fitted;
    public AxisStruct* Grid;

    public readonly RiskOptions ToOptions()
    {
        RiskOptions defaults = new();
        return new RiskOptions
        {
            Measures = MeasureStruct.ToMeasures(Measures, MeasuresCount, PerYear),
            Time = Span(Time, TimeCount, "options->time").ToArray(),
            Over = Over is null ? null : *Over,
            Level = Level == 0 ? defaults.Level : Level,
            Seed = Seed == 0 ? defaults.Seed : Seed,
            Threads = Threads == 0 ? null : Threads,
        };
    }
}

internal unsafe struct HeldOutStruct
{
    private const int RegionRoom = 256;

    public double P, Observed, Expected, RegionObserved, RegionExpected;
    public fixed byte Region[RegionRoom];

    public void Fill(HeldOutCount count)
    {
        (P, Observed, Expected) = (count.P, count.Observed, count.Expected);
        (RegionObserved, RegionExpected) = (count.RegionObserved, count.RegionExpected);
        fixed (byte* region = Region) WriteText(count.Region, new Span<byte>(region, RegionRoom));
    }
}
