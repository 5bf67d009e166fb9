# Who gets an account, and what leaving the scope does: docs/hr-sources.md and docs/reference/configuration.md.

== Leaving the scope removes only an account that the scope granted
set Scope department == "IT"
account bkato Ben Kato ben@a.example
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
  2,Ben,Kato,ben@a.example,IT,2018-03-05,
> account bkato: Ben Kato, ben@a.example; of 2
> account zoe@a.example: Zoe Weber; of 1
# A blank takes nobody out.
roster
  1,Zoe,Weber,zoe@a.example,,2015-07-11,
  2,Ben,Kato,ben@a.example,,2018-03-05,
> account bkato: Ben Kato, ben@a.example; of 2
> account zoe@a.example: Zoe Weber; of 1
roster
  1,Zoe,Weber,zoe@a.example,Sales,2015-07-11,
  2,Ben,Kato,ben@a.example,Sales,2018-03-05,
> account bkato: Ben Kato, ben@a.example; of 2
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
  2,Ben,Kato,ben@a.example,IT,2018-03-05,
> account bkato: Ben Kato, ben@a.example; of 2
> account zoe@a.example: Zoe Weber; of 1, made again

== OnLeavingScope review asks before a transfer costs an account
set Scope department == "IT"
set OnLeavingScope review
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
  2,Ben,Kato,ben@a.example,IT,2018-03-05,
settle
roster
  1,Zoe,Weber,zoe@a.example,Sales,2015-07-11,
  2,Ben,Kato,ben@a.example,Sales,2018-03-05,
> account ben@a.example: Ben Kato; of 2
> account zoe@a.example: Zoe Weber; of 1
> review of 1, doubtful_record: delete zoe@a.example
>   They are no longer in the scope, which granted their account, and OnLeavingScope is review.
> review of 2, doubtful_record: delete ben@a.example
>   They are no longer in the scope, which granted their account, and OnLeavingScope is review.
approve 1
reject 2
wait 1d
roster
  1,Zoe,Weber,zoe@a.example,Sales,2015-07-11,
  2,Ben,Kato,ben@a.example,Sales,2018-03-05,
> account ben@a.example: Ben Kato; of 2

== OnLeavingScope keep leaves the account until the employment ends
set Scope department == "IT"
set OnLeavingScope keep
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
settle
roster
  1,Zoe,Weber,zoe@a.example,Sales,2015-07-11,
> account zoe@a.example: Zoe Weber; of 1
roster
  1,Zoe,Weber,zoe@a.example,Sales,2015-07-11,2027-02-26
> no account

== A mistyped department is a doubtful record
set Scope department == "IT"
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
settle
roster
  1,Zoe,Weber,zoe@a.example,it,2015-07-11,
> account zoe@a.example: Zoe Weber; of 1
> review of 1, doubtful_record: delete zoe@a.example
>   Their department is "it", and the Scope has "IT", which differs only in case, spacing or punctuation.
approve
> no account

== Only a read of everyone takes someone out of the scope
set Scope department == "IT"
hr
  1 Zoe Weber zoe@a.example
read 1
hr
  1 Zoe Lind zoe@a.example department=Sales
read 1
> account zoe@a.example: Zoe Lind; of 1
read
> no account

== Someone outside the scope gets no account, and their old one goes when they leave
set Scope department == "IT"
account bkato Ben Kato ben@a.example
roster
  1,Zoe,Weber,zoe@a.example,Sales,2015-07-11,
  2,Ben,Kato,ben@a.example,Sales,2018-03-05,
> account bkato: Ben Kato, ben@a.example; of 2
roster
  2,Ben,Kato,ben@a.example,Sales,2018-03-05,2027-02-26
> no account

== Someone is in the scope if any current employment is
set Scope department == "IT"
hr
  1 Zoe Weber zoe@a.example is=dated start=2016-01-04 department=Library
  1 is=dated start=2024-01-08
  2 Ben Kato ben@a.example is=dated start=2016-01-04 department=Library
  2 is=dated start=2024-01-08 end=2026-12-31
read
> account zoe@a.example: Zoe Weber; of 1

== A scope can name the record's own fields
set Scope first_name != "Ben" and last_name != "Park" and start < "2025" and end == ""
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
  2,Ben,Kato,ben@a.example,IT,2018-03-05,
  3,Lee,Park,lee@a.example,IT,2020-01-06,
  4,Nia,Stone,nia@a.example,IT,2026-01-05,
  5,Kim,Roe,kim@a.example,IT,2020-01-06,2027-12-31
> account zoe@a.example: Zoe Weber; of 1
> due for 5: offboard at 2028-01-01 00:00:00Z

== OnLeavingScope review also guards an account that was made after the file was read
set Scope department == "IT"
set OnLeavingScope review
roster
  1,Zoe,Weber,zoe@a.example,IT,2027-03-02,
settle
late roster
  1,Zoe,Weber,zoe@a.example,Sales,2027-03-02,
wait 1d
deliver
> account zoe@a.example: Zoe Weber; of 1
> review of 1, doubtful_record: delete zoe@a.example
>   They left the scope just as their account was made, and OnLeavingScope lets no account go for that without a review.
approve
> no account
