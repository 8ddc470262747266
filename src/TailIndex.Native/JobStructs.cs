using static TailIndex.Native.Boundary;

namespace TailIndex.Native;

// The structs of tailindex.h that report choices and findings.

internal unsafe struct JobStruct
{
    public nuint Size;
    public byte* Kind;
    public CheckStruct* Check;
    public int ChooseRho;
    public Choices Chosen;
    public double* H;
    public AxisStruct* Grid;
    public nuint HCount;
    public int K;
    public double KFraction, Rho, Widen;

    public readonly JobKind ToKind() => Choice(
        Text(Kind), "job->kind", ("estimate", JobKind.Estimate), ("check", JobKind.Check), ("path", JobKind.Path));

    public void Fill(EstimateJob job)
    {
        EstimateOptions options = job.Options;
        (Chosen, HCount, K) = (job.Chosen, (nuint)options.Bandwidth.Count, options.K ?? 0);
        (KFraction, Rho, Widen) = (options.KFraction ?? 0, options.Rho, options.Widening);
        for (int axis = 0; H is not null && axis < options.Bandwidth.Count; axis++) H[axis] = options.Bandwidth[axis];
        if (job.Chosen.HasFlag(Choices.Points)) AxisStruct.Write((Grid)job.Points, Grid);
    }
}

internal unsafe struct FindingStruct
{
    private const int CodeRoom = 32, MessageRoom = 1024;

    public fixed byte Code[CodeRoom];
    public double Share;
    public fixed byte Message[MessageRoom];

    /// <summary>Writes as many findings as there is room for, and gives the number that there are.</summary>
    public static nuint Write(IReadOnlyList<Finding> findings, FindingStruct* room, nuint capacity)
    {
        for (int i = 0; i < findings.Count && (nuint)i < capacity; i++)
        {
            WriteText(findings[i].Code, new Span<byte>(room[i].Code, CodeRoom));
            WriteText(findings[i].Message, new Span<byte>(room[i].Message, MessageRoom));
            room[i].Share = findings[i].Share;
        }
        return (nuint)findings.Count;
    }
}
