using System.Runtime.InteropServices;
using static TailIndex.Native.Boundary;

namespace TailIndex.Native;

/// <summary>The functions that choose what the caller left out, and report findings.</summary>
internal static unsafe partial class Exports
{
    [UnmanagedCallersOnly(EntryPoint = "engine_plan_job")]
    public static Code PlanJob(
        nint sample, OptionsStruct* options, PointsStruct* points, JobStruct* report, nint* plan, nint monitor)
    {
        try
        {
            Cleared(plan, "plan");
            ref JobStruct room = ref Sized(report, "job");
            if (points is null) NotNull(room.Grid, "Without points, job->grid");
            (IProgress<double>? progress, CancellationToken cancellation) = CallMonitor.Of(monitor);
            (JobKind kind, Sample data, CheckOptions? ties) = (room.ToKind(), SampleOf(sample), TiesOf(room.Check));
            var job = new EstimateJob(
                kind, data, OptionsOf(options), PointsOrNull(points), room.ChooseRho != 0, progress, cancellation);

            Plan made = Plan.For(kind, data, job.Options, ties);
            made.ChoiceFindings = [.. job.ChoiceFindings];
            room.Fill(job);
            *plan = Handles.Add(made);
            return Code.Ok;
        }
        catch (Exception exception) { return Fail(exception); }
    }

    [UnmanagedCallersOnly(EntryPoint = "engine_findings")]
    public static Code Findings(
        nint plan, PointsStruct* points, FindingStruct* findings, nuint capacity, nuint* count, nint monitor)
    {
        try
        {
            *NotNull(count, "count") = 0;
            if (capacity > 0) NotNull(findings, "findings");
            Plan target = PlanOf(plan);
            IEnumerable<Finding> found = target.Findings(PointsOrNull(points), CallMonitor.Of(monitor).Cancellation);
            *count = FindingStruct.Write([.. target.ChoiceFindings, .. found], findings, capacity);
            return Code.Ok;
        }
        catch (Exception exception) { return Fail(exception); }
    }

    [UnmanagedCallersOnly(EntryPoint = "engine_date_part")]
    public static Code PartOfDates(
        byte* name, byte* calendarName, double* seconds, nuint count, double* values, double* period)
    {
        try
        {
            DatePart part = Choice(Text(name), "The part of a date", ("date", DatePart.Date), ("year", DatePart.Year),
                ("day", DatePart.Day), ("month", DatePart.Month), ("hour", DatePart.Hour));
            CalendarKind calendar = Choice(Text(calendarName), "The calendar", Calendars.Names);
            Span<double> times = Span(seconds, count, "seconds"), parts = Span(values, count, "values");
            for (int i = 0; i < times.Length; i++) parts[i] = DateParts.Of(times[i], part, calendar);
            if (period is not null) *period = DateParts.PeriodOf(part, calendar);
            return Code.Ok;
        }
        catch (Exception exception) { return Fail(exception); }
    }

    [UnmanagedCallersOnly(EntryPoint = "engine_restore_singles")]
    public static Code RestoreSingles(double* values, nuint count)
    {
        try
        {
            Singles.Restore(Span(values, count, "values"));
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
                PointsOrNull(points),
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
            int needed = SampleOf(sample).Dimensions;
            if (Span(grid, dimensions, "grid").Length != needed)
                throw new ArgumentException($"dimensions is {dimensions}, but the sample has {needed}.");
            AxisStruct.Write(Selection.GridFor(SampleOf(sample)), grid);
            return Code.Ok;
        }
        catch (Exception exception) { return Fail(exception); }
    }
}
