namespace TailIndex;

/// <summary>How many standard errors a two-sided interval reaches at one confidence level. Threads share it.</summary>
internal sealed class CriticalValues(double level)
{
    /// <summary>By degrees of freedom; 0 until first used. Racing threads write the same value.</summary>
    private readonly double[] _student = new double[1024];

    public double Normal { get; } = -SpecialFunctions.NormalQuantile((1 - level) / 2);

    /// <summary>For Student's t. Past the table, its distance from the normal value falls as 1/freedom.</summary>
    public double Student(int freedom)
    {
        int known = Math.Min(freedom, _student.Length - 1);
        if (_student[known] == 0) _student[known] = -SpecialFunctions.StudentQuantile(known, (1 - level) / 2);
        return Normal + (_student[known] - Normal) * known / freedom;
    }
}
