# Named sources: "A second company" in docs/rosters.md.

== Two companies have one id for two people, and each leaves alone
set RosterSources sub
set LoginPattern u{id}
roster
  1,Zoe,Weber,zoe@a.example,IT,2020-01-06,
roster sub
  1,Ben,Kato,ben@sub.example,IT,2020-01-06,
> account u1: Zoe Weber, zoe@a.example; of 1
> account usub1: Ben Kato, ben@sub.example; of sub:1
roster sub
  1,Ben,Kato,ben@sub.example,IT,2020-01-06,2027-02-26
> account u1: Zoe Weber, zoe@a.example; of 1
conclude

== The scope takes in a whole source, and still lets go of those without one
set RosterSources sub
set Scope source == "sub" or department == "IT"
roster sub
  1,Ben,Kato,ben@sub.example,Sales,2020-01-06,
roster
  1,Zoe,Weber,zoe@a.example,IT,2020-01-06,
settle
hr
  H1 Ada Lind ada@a.example
read
> account ada@a.example: Ada Lind; of H1
> account ben@sub.example: Ben Kato; of sub:1
> account zoe@a.example: Zoe Weber; of 1
roster
  1,Zoe,Weber,zoe@a.example,Sales,2020-01-06,
settle
hr
  H1 Ada Lind ada@a.example department=Sales
read
> account ben@sub.example: Ben Kato; of sub:1

== A scope on a column headed Source keeps its meaning, and takes nobody out when the column is gone
set Scope source == "Payroll"
roster
  Employee ID,First Name,Last Name,Work Email,Source
  1,Zoe,Weber,zoe@a.example,Payroll
  2,Ben,Kato,ben@a.example,Agency
settle
roster
  1,Zoe,Weber,zoe@a.example,IT,2020-01-06,
> account zoe@a.example: Zoe Weber; of 1
set RosterSources sub
roster
  Employee ID,First Name,Last Name,Work Email,Source
  1,Zoe,Weber,zoe@a.example,Payroll
> account zoe@a.example: Zoe Weber; of 1

== Half of a small company is many, however large the other is
set RosterSources sub
roster
  10..79,Pat,Roe#,p#@a.example,IT,2020-01-06,
roster sub
  10..19,Sam,Poe#,s#@sub.example,IT,2020-01-06,
roster sub
  10..14,Sam,Poe#,s#@sub.example,IT,2020-01-06,2027-02-26
> 70 × account p#@a.example: Pat Roe#; of #
> 10 × account s#@sub.example: Sam Poe#; of sub:#
> 5 × review of sub:#, bulk: delete s#@sub.example
>   One read would delete 5 of sub's 10 linked accounts, which is over 10%.
# The other company's leaver is not held with them, and its file does not end the review.
roster
  10..10,Pat,Roe#,p#@a.example,IT,2020-01-06,2027-02-26
  11..79,Pat,Roe#,p#@a.example,IT,2020-01-06,
> 69 × account p#@a.example: Pat Roe#; of #
> 10 × account s#@sub.example: Sam Poe#; of sub:#
> 5 × review of sub:#, bulk: delete s#@sub.example
>   One read would delete 5 of sub's 10 linked accounts, which is over 10%.

== A large subsidiary does not make the parent's leavers few
set RosterSources sub
roster sub
  10..79,Sam,Poe#,s#@sub.example,IT,2020-01-06,
roster
  10..19,Pat,Roe#,p#@a.example,IT,2020-01-06,
roster
  10..14,Pat,Roe#,p#@a.example,IT,2020-01-06,2027-02-26
> 10 × account p#@a.example: Pat Roe#; of #
> 70 × account s#@sub.example: Sam Poe#; of sub:#
> 5 × review of #, bulk: delete p#@a.example
>   One read would delete 5 of 10 linked accounts, which is over 10%.

== The parent's file under the subsidiary's name is other people's, until the subsidiary's own comes
set RosterSources sub,acme
roster sub
  10..15,Sam,Poe#,s#@sub.example,IT,2020-01-06,
roster sub
  10..15,Pat,Roe#,p#@a.example,IT,2020-01-06,
> 6 × account s#@sub.example: Sam Poe#; of sub:#
> 6 × review of sub:#, bulk: change s#@sub.example's email from "s#@sub.example" to "p#@a.example", first_name from "Sam" to "Pat", last_name from "Poe#" to "Roe#"
>   In one read, 6 of 6 known ids seem to be other people's, as in another company's file. Nothing of it is applied.
roster acme
  20..25,Kim,Lee#,k#@acme.example,IT,2020-01-06,
roster
  30..35,Pat,Roe#,p#@a.example,IT,2020-01-06,
hr
  H1 Ada Lind ada@a.example
read
> account ada@a.example: Ada Lind; of H1
> 6 × account k#@acme.example: Kim Lee#; of acme:#
> 6 × account p#@a.example: Pat Roe#; of #
> 6 × account s#@sub.example: Sam Poe#; of sub:#
> 6 × review of sub:#, bulk: change s#@sub.example's email from "s#@sub.example" to "p#@a.example", first_name from "Sam" to "Pat", last_name from "Poe#" to "Roe#"
>   In one read, 6 of 6 known ids seem to be other people's, as in another company's file. Nothing of it is applied.
roster sub
  10..14,Sam,Poe#,s#@sub.example,IT,2020-01-06,
> account ada@a.example: Ada Lind; of H1
> 6 × account k#@acme.example: Kim Lee#; of acme:#
> 6 × account p#@a.example: Pat Roe#; of #
> 6 × account s#@sub.example: Sam Poe#; of sub:#

== A subsidiary's file does not end the review of the parent's old file
set RosterSources sub
roster
  10..12,Pat,Roe#,p#@a.example,IT,2020-01-06,
roster
  10..12,Pat,Roe#,p#@a.example,IT,2020-01-06,2027-02-26
wait 1d
roster
  10..12,Pat,Roe#,p#@a.example,IT,2020-01-06,
roster sub
  10..15,Sam,Poe#,s#@sub.example,IT,2020-01-06,
> 6 × account s#@sub.example: Sam Poe#; of sub:#
> 3 × review of #, bulk: make their account again
>   One read brings back 3 past leavers with no newer hire date, as an old file would.

== Ids that were prefixed by hand go on under that name, with or without the prefix
roster
  SUB:1,Ben,Kato,ben@sub.example,IT,2020-01-06,
set RosterSources SUB
set Scope source == "SUB"
roster
  SUB:1,Ben,Kato,ben@sub.example,IT,2020-01-06,
roster SUB
  SUB:1,Ben,Kato,ben@sub.example,IT,2020-01-06,
roster SUB
  1,Ben,Kato,ben@sub.example,IT,2020-01-06,
> account ben@sub.example: Ben Kato; of SUB:1

== After another prefix, the account is handed over
roster
  S-1,Ben,Kato,ben@sub.example,IT,2020-01-06,
  SUB:2,Ada,Lind,ada@sub.example,IT,2020-01-06,
set RosterSources sub
roster sub
  1,Ben,Kato,ben@sub.example,IT,2020-01-06,
  2,Ada,Lind,ada@sub.example,IT,2020-01-06,
> account ada@sub.example: Ada Lind; of SUB:2
> account ben@sub.example: Ben Kato; of S-1
> review of sub:1, handover: take ben@sub.example over from person S-1
>   Person S-1 has their name and their address, so they may be one person.
> review of sub:2, handover: take ada@sub.example over from person SUB:2
>   Person SUB:2 has their name and their address, so they may be one person.
approve
> account ada@sub.example: Ada Lind; of sub:2
> account ben@sub.example: Ben Kato; of sub:1
roster sub
  1,Ben,Kato,ben@sub.example,IT,2020-01-06,2027-02-26
> account ada@sub.example: Ada Lind; of sub:2

== A subsidiary's file that first came without its name offers nobody the parent's account
set RosterSources sub
roster
  0002,Liam,Brien,liam@a.example,IT,2020-01-06,
settle
roster
  0002,Kylie,Dunn,kylie@sub.example,IT,2020-01-06,
> account liam@a.example: Liam Brien; of 0002
> review of 0002, identity_change: change liam@a.example's email from "liam@a.example" to "kylie@sub.example", first_name from "Liam" to "Kylie", last_name from "Brien" to "Dunn"
>   This id now has another first name and another address, Kylie Dunn at kylie@sub.example, so it may mean someone else.
roster sub
  0002,Kylie,Dunn,kylie@sub.example,IT,2020-01-06,
> account kylie@sub.example: Kylie Dunn; of sub:0002
> account liam@a.example: Liam Brien; of 0002
> review of 0002, identity_change: change liam@a.example's email from "liam@a.example" to "kylie@sub.example", first_name from "Liam" to "Kylie", last_name from "Brien" to "Dunn"
>   This id now has another first name and another address, Kylie Dunn at kylie@sub.example, so it may mean someone else.
roster
  0002,Liam,Brien,liam@a.example,IT,2020-01-06,
> account kylie@sub.example: Kylie Dunn; of sub:0002
> account liam@a.example: Liam Brien; of 0002
